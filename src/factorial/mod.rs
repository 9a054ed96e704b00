//! Factorials, primorials and binomials.
