//! A query inside a larger program: it reports progress, is cancelled, and goes on later.

use std::sync::mpsc;
use std::thread;

use digitscope::{CancelHandle, DigitQuery, Error};

fn main() -> Result<(), Error> {
    let query = DigitQuery::parse("3^(10^8)")?.at(24_000_000).count(20).memory_limit(8 << 20);
    let (cancel, (sender, updates)) = (CancelHandle::new(), mpsc::channel());
    let job = query
        .clone()
        .cancel_with(&cancel)
        .on_progress(move |progress| sender.send(progress).unwrap_or_default())
        .job()?;
    let worker = thread::spawn(move || (job.run(), job.partial_sum()));

    // This thread stays free. It stands in for a user who gives up a third of the way through.
    if let Some(progress) = updates.iter().find(|progress| 3 * progress.done() >= progress.total())
    {
        println!("cancelling at term {} of {}", progress.done(), progress.total());
        cancel.cancel();
    }

    let (outcome, kept) = worker.join().expect("a query does not panic");
    let answer = match outcome {
        Err(Error::Cancelled) => {
            println!(
                "{} terms are kept in {} bytes",
                kept.finished_terms(),
                kept.to_string().len()
            );
            query.resume(kept)?.run()?
        }
        outcome => outcome?,
    };
    println!("{answer}");
    Ok(())
}
