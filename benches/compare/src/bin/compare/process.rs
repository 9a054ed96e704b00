//! Runs one child process and takes its time and peak memory from the kernel.
//!
//! This is the only `unsafe` code here: the standard library reports no resource usage, and has
//! no safe way to ask for a plain `fork`.
#![allow(unsafe_code)]

use std::io::{self, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

/// The unit of `ru_maxrss`, in bytes.
const RSS_UNIT: f64 = if cfg!(target_vendor = "apple") { 1.0 } else { 1024.0 };

/// What a process cost, from its start to its exit.
pub struct Usage {
    pub wall_seconds: f64,
    /// User and system time of all threads.
    pub cpu_seconds: f64,
    pub peak_rss_bytes: f64,
}

/// Runs `command` to its end, and returns what it cost. With no `output`, what it prints is
/// discarded.
pub fn run(command: &mut Command, output: Option<&mut dyn Write>) -> io::Result<Usage> {
    // A child's peak RSS includes what it held before `exec`. After `posix_spawn` that is all of
    // the parent's memory; after `fork` it is only the parent's written pages, well under 1 MB.
    // A `pre_exec` hook makes the standard library use `fork`.
    // SAFETY: the hook does nothing, so it is async-signal-safe.
    unsafe { command.pre_exec(|| Ok(())) };
    command.stdin(Stdio::null()).stdout(if output.is_some() {
        Stdio::piped()
    } else {
        Stdio::null()
    });
    // Without huge pages, a program that holds gigabytes loses much of its time to page faults.
    command.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");

    let start = Instant::now();
    let mut child = command.spawn()?;
    let copied =
        child.stdout.take().zip(output).map(|(mut pipe, output)| io::copy(&mut pipe, output));
    let (status, usage) = wait(child.id() as libc::pid_t)?;
    let wall_seconds = start.elapsed().as_secs_f64();

    if !status.success() {
        return Err(io::Error::other(status.to_string()));
    }
    copied.transpose()?;
    let cpu_seconds = seconds(usage.ru_utime) + seconds(usage.ru_stime);
    let peak_rss_bytes = usage.ru_maxrss as f64 * RSS_UNIT;
    Ok(Usage { wall_seconds, cpu_seconds, peak_rss_bytes })
}

fn wait(child: libc::pid_t) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is a valid value.
    let mut usage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live variables of the types that `wait4` writes.
    if unsafe { libc::wait4(child, &mut status, 0, &mut usage) } == -1 {
        return Err(io::Error::last_os_error());
    }
    Ok((ExitStatus::from_raw(status), usage))
}

fn seconds(time: libc::timeval) -> f64 {
    time.tv_sec as f64 + time.tv_usec as f64 * 1e-6
}
