//! Sheets, handouts and grading. Nothing here reads a disk.
//!
//! A submission is never checked as the file that it is. Its answers and helper lemmas are set
//! among the teacher's own definitions, laws and exercises, so that nothing else in it counts.

mod grade;
mod handout;
mod sheet;
mod submission;
#[cfg(test)]
mod tests;
pub mod views;

pub use grade::Grade;
pub use sheet::Sheet;
pub use submission::MAX_SUBMISSION_BYTES;
