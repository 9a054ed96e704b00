//! Digits of sequences that have no notation of their own, built with the `slp` module.

use digitscope::slp::Slp;
use digitscope::{DigitQuery, Error};

fn main() -> Result<(), Error> {
    // The Tribonacci numbers 0, 0, 1, 1, 2, 4, 7, …: a linear recurrence takes O(log n) steps.
    let tribonacci = Slp::linear_recurrence(&[1, 1, 1], &[0, 0, 1], 10_000_000)?;

    // Sylvester's sequence 2, 3, 7, 43, …: any other recurrence is a loop over the operators.
    let mut sylvester = Slp::from(2);
    for _ in 0..25 {
        sylvester = &sylvester * &sylvester - &sylvester + 1;
    }

    for (name, number) in [("Tribonacci 10^7", tribonacci), ("Sylvester 25", sylvester)] {
        let steps = number.step_count();
        let middle = DigitQuery::new(number).middle(20).run()?;
        println!("{name}, in {steps} steps: …{middle}…");
    }
    Ok(())
}
