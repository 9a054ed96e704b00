//! The Main Theorem with chosen S and T: more terms of shorter blocks take less memory and more time.

use std::time::Instant;

use digitscope::Error;
use digitscope::main_theorem::{MainTheorem, Parameters};
use digitscope::slp::Slp;

fn main() -> Result<(), Error> {
    // {3^(10^8) / 10^24000000}. The number has 47,712,126 digits, and S·T must be a little more.
    let theorem = MainTheorem::new(Slp::parse("3^(10^8)")?, 10, 24_000_000).level(19).threads(1);
    println!("{:>9} {:>5} {:>10} {:>8}  result", "S", "T", "heap (KB)", "time");
    for block_digits in [5 << 21, 5 << 19, 5 << 17, 5 << 15] {
        let node_count = 47_800_000 / block_digits + 1;
        let theorem = theorem.clone().parameters(Parameters::Given { block_digits, node_count });
        let kilobytes = theorem.plan()?.memory_bytes() / 1000;
        let start = Instant::now();
        let gamma = theorem.run()?;
        println!(
            "{block_digits:>9} {node_count:>5} {kilobytes:>10} {:>8.0?}  {gamma}",
            start.elapsed()
        );
    }
    Ok(())
}
