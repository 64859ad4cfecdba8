//! Compares two automata: `cargo run --example compare models/arbiter.hoa models/response.hoa`

use elco::{Options, Reader};
use std::{error::Error, fs::File, time::Duration};

fn main() -> Result<(), Box<dyn Error>> {
    let files: Vec<String> = std::env::args().skip(1).collect();
    let [left, right] = &files[..] else { return Err("usage: compare LEFT RIGHT".into()) };
    let left = Reader::new(File::open(left)?).single()?;
    let right = Reader::new(File::open(right)?).single()?;

    let mut options = Options::default();
    options.limits.timeout = Some(Duration::from_secs(60));
    match elco::included(&left, &right, &options)?.counterexample() {
        None => println!("every word of the left is a word of the right"),
        Some(word) => println!("only the left accepts {word}"),
    }
    print!("{}", elco::complement(&right, &options)?);
    Ok(())
}
