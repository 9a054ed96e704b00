//! A long run of digits: rebuild blocks of n from its residues, in the residues' own storage.
//!
//! Take T nodes whose moduli q_j are pairwise coprime, with the product W. Here q_j = u_j·X - v_j for
//! small u_j and v_j, and X is the radix of a block of digits. F_j is the product of the cross products
//! u_h·v_j - u_j·v_h over the other nodes h.
//!
//! Let σ_j be n·u_j^(T-1)/F_j modulo q_j. By the Chinese remainder theorem, n is the sum of the
//! σ_j·W/q_j, once a small multiple of q_T is taken from σ_T. W/q_j is a polynomial in X with short
//! coefficients H_jk, so block k of n is the sum over j of H_jk·σ_j, before carries.
//! `docs/every-digit.md` has more.

mod check;
mod combine;
mod divider;
mod method;
mod nodes;
mod products;
mod rebuild;
mod shape;
mod writer;

pub(super) use method::offer;
