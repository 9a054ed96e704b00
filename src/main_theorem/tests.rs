//! The parts of the sum that no public call can reach: faults, and the rings side by side.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};

use super::denominators::{Denominators, denominator};
use super::term::TermTables;
use super::*;
use crate::circuit::{Circuit, Sizes};
use crate::control::{CancelHandle, Control, Cost};
use crate::crt_coef::Coefficients;
use crate::error::{Error, Result};
use crate::fft::LimbStatistics;
use crate::residues::*;
use crate::slp::Slp;

const PRIME: u128 = u128::MAX - 158;

struct Fixture {
    circuit: Circuit,
    sizes: Sizes,
    pass: Pass,
}

impl Fixture {
    fn new(expression: &str, block_digits: u64, node_count: u64, probes: Vec<Probe>) -> Self {
        let circuit = Slp::parse(expression).unwrap().plain_circuit().unwrap().unwrap();
        let sizes = circuit.enclose_roughly(&CancelHandle::new()).unwrap().sizes;
        let coprime_to = circuit.divisor_product();
        let layout =
            Layout { radix: 10, block_digits, node_count, family: Family::Rational, coprime_to };
        Self { circuit, sizes, pass: Pass { layout, probes, check_precision: 20 } }
    }

    fn input(&self) -> SumInput<'_> {
        let Self { circuit, sizes, .. } = self;
        let limbs = limb_statistics(circuit, sizes, 10, &CancelHandle::new()).unwrap();
        SumInput { circuit, sizes, radix: 10, limbs, held: Cost::default() }
    }

    /// The whole pass, as it is really run.
    fn sum(&self, input: SumInput, control: &Control) -> Result<PassSum> {
        let mut sum = PassSum::empty(self.pass.clone());
        let wanted = sum.all_terms().into();
        compute(input, &self.pass, &PRIME.into(), wanted, control, &mut |index, term| {
            sum.add(&(index..index + 1).into(), term);
            Ok(())
        })?;
        Ok(sum)
    }

    /// One term, with its large residue taken from `source` by plain integers.
    fn plain_term(&self, index: usize, source: &Circuit) -> Result<Vec<BigUint>> {
        let cancel = CancelHandle::new();
        let terms = TermTables::new(&self.circuit, &self.pass, &PRIME.into(), &cancel)?;
        let node = &terms.nodes[index..=index];
        let coefficients =
            Coefficients::new(&terms.nodes).batch(&terms.nodes, node, &terms.blocks, &cancel)?;
        let plain =
            PlainResidues { circuit: source, layout: &self.pass.layout, reads: &terms.reads };
        terms.term(index, &coefficients, |node, modulus| plain.read_residue(node, modulus, &cancel))
    }

    fn plain_sum(&self, source_of: impl Fn(u64) -> Vec<Circuit>) -> Result<PassSum> {
        let mut sum = PassSum::empty(self.pass.clone());
        for index in sum.all_terms() {
            for source in source_of(index) {
                sum.add(&(index..index + 1).into(), &self.plain_term(index as usize, &source)?);
            }
        }
        Ok(sum)
    }
}

#[test]
fn the_check_catches_a_wrong_a_lost_and_a_doubled_term() {
    let fixture = Fixture::new("3^20000", 640, 16, vec![Probe { position: 5000, precision: 50 }]);
    let check = |faulty: u64, sources: &[&str]| {
        let source_of = |index| {
            let sources = if index == faulty { sources } else { &["3^20000"] };
            sources
                .iter()
                .map(|text| Slp::parse(text).unwrap().plain_circuit().unwrap().unwrap())
                .collect()
        };
        fixture.plain_sum(source_of)?.check(&PRIME.into())
    };
    assert_eq!(check(0, &["3^20000"]), Ok(()));
    let faults: [&[&str]; 5] = [
        &["3^20000 + 1"],
        &["3^20000 - 10^639"],
        &["3^20000 + 30030^9"],
        &[],
        &["3^20000", "3^20000"],
    ];
    for (faulty, sources) in
        [0, 7, 15].into_iter().flat_map(|index| faults.map(|sources| (index, sources)))
    {
        assert!(
            matches!(check(faulty, sources), Err(Error::CheckFailed { .. })),
            "{faulty} {sources:?}"
        );
    }
}

#[test]
fn both_rings_give_the_same_terms_at_every_cut() {
    let mut rng = Rng::with_seed(1);
    for (expression, block_digits, node_count) in [
        ("7^9000 - fib(30000)", 640, 13),
        ("(10^60000 - 1)/9 * 3^5000", 20_480, 4),
        ("-3^100000", 16_384, 4),
    ] {
        let eighths = (0..=8).flat_map(|eighth| {
            [0, 1, block_digits - 1].map(|offset| block_digits / 8 * eighth + offset)
        });
        let positions = eighths
            .chain((0..9).map(|_| rng.u64(..block_digits * (node_count + 2))))
            .collect::<Vec<_>>();
        for positions in [&positions[..], &positions[30..31]] {
            let probe =
                |&position| Probe { position, precision: rng.choice([1, 40, 1500]).unwrap() };
            let fixture = Fixture::new(
                expression,
                block_digits,
                node_count,
                positions.iter().map(probe).collect(),
            );
            assert!(Engine::new(fixture.input(), &fixture.pass).has_limbs());
            let by_fft = fixture.sum(fixture.input(), &Control::default()).unwrap();
            assert!(by_fft == fixture.plain_sum(|_| vec![fixture.circuit.clone()]).unwrap());
            assert_eq!(by_fft.check(&PRIME.into()), Ok(()));
        }
    }
}

/// Limbs that were taken for random, and are all equal.
#[test]
fn an_unsafe_product_is_redone() {
    let probes = vec![Probe { position: 100_000, precision: 40 }];
    for (expression, block_digits, node_count, needs_padding) in [
        ("((10^24000 - 1)/9*5)^32", 6 << 12, 42, true),
        ("((10^80000 - 1)/9*4)^4", 5 << 14, 5, false),
    ] {
        let fixture = Fixture::new(expression, block_digits, node_count, probes.clone());
        let input = SumInput { limbs: LimbStatistics::Random, ..fixture.input() };
        let engine = Engine::new(input, &fixture.pass);
        assert!(engine.has_limbs());
        let sum = fixture.sum(input, &Control::default()).unwrap();
        assert!(sum == fixture.plain_sum(|_| vec![fixture.circuit.clone()]).unwrap());
        // Only zero padding needs more memory than was planned.
        let least = engine.scored_cost(&Control { memory_limit: 0, ..Control::default() });
        let tight = Control { memory_limit: least.bytes as u64 + 1, ..Control::default() };
        assert_eq!(
            matches!(fixture.sum(input, &tight), Err(Error::MemoryLimit { .. })),
            needs_padding
        );
    }
}

#[test]
fn the_small_sizes_are_estimated_a_little_high() {
    for family in [Family::Consecutive, Family::Rational] {
        for (node_count, coprime_to) in
            [1, 2, 5, 20, 100, 400, 1500].into_iter().flat_map(|t| [(t, 1u32), (t, 9), (t, 30_030)])
        {
            let layout = Layout {
                radix: 10,
                block_digits: 5 << 12,
                node_count,
                family,
                coprime_to: coprime_to.into(),
            };
            let nodes = layout.nodes();
            let common =
                Denominators::new(&layout, &nodes, &CancelHandle::new()).unwrap().common_multiple;
            assert_eq!(
                BigInt::from(common.clone()) % denominator(&nodes, nodes[nodes.len() / 2]),
                BigInt::ZERO
            );
            let ratio =
                SmallSizes::estimate(&layout).common / (common.bits() + CHECK_PRIME_BITS) as f64;
            assert!(
                (1.0..if coprime_to == 1 && node_count >= 100 { 1.25 } else { 2.0 })
                    .contains(&ratio),
                "{layout:?}: {ratio}"
            );
        }
    }
}
