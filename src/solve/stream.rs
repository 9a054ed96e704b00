//! A span of any length, read from the left in pieces as wide as the memory limit allows.

use std::ops::ControlFlow;
use std::slice;

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use super::placement::Placement;
use super::runs::Runs;
use super::schedule::Schedule;
use crate::big::{DigitSlice, Digits};
use crate::control::cost::Tradeoff;
use crate::control::threads::locked;
use crate::control::tuning::METHOD_TRADEOFF;
use crate::control::{Cost, Plan, limits};
use crate::error::{Error, Result};
use crate::methods::{Flow, Offer, STRETCH_READERS, Span, Stretch};
use crate::number::Number;
use crate::primitive::cast;

/// The most digits that are handed out at a time.
const CHUNK_DIGITS: u64 = 1 << 15;

/// A span is not cut into narrower pieces than this.
const MIN_PIECE_DIGITS: u64 = 512;

/// Pieces fill the memory limit. From this limit up they leave room for the program's code and
/// the allocator's spare pages, so that the whole process stays within it too.
const SLACK_FROM_BYTES: u64 = 24 << 20;
const SLACK_BYTES: f64 = 10e6;

/// Work that is estimated to take longer is refused.
const MAX_YEARS: f64 = 1.0;
const NANOS_PER_YEAR: f64 = 3.156e16;

/// Pieces are as wide as pays, since only a limit brings them about.
const QUICKEST: Tradeoff = Tradeoff { memory_weight: 0.0, ..METHOD_TRADEOFF };

/// Receives chunks, and says whether it wants more.
pub(super) type Consumer<'a> = &'a mut dyn FnMut(DigitSlice) -> Result<ControlFlow<()>>;

pub(super) struct Stream {
    /// The digits that are read. Any that are asked for above them are zeros.
    span: Span,
    piece_digits: u64,
    /// Memory that the pieces leave unused.
    slack: Cost,
    pub(super) plan: Plan,
    pub(super) scored: Cost,
    /// The piece that was read last.
    current: Option<(Span, Piece)>,
}

enum Piece {
    Packed(Stretch),
    Plain(Digits),
}

/// A planned way to read one piece.
enum Way<'a> {
    Packed(Offer<'a, Stretch>),
    Plain(Schedule<'a>),
}

impl Stream {
    /// The quickest way through `asked` within the memory limit, or else the leanest.
    pub(super) fn new(n: &Number, asked: &Span) -> Result<Self> {
        let (control, base) = (n.setting.control, n.setting.base);
        let span =
            asked.below(&n.size.max_length).unwrap_or(Span { low: asked.low.clone(), count: 0 });
        if asked.count as f64 * base.bits() > limits::SUM_BITS as f64 {
            return Err(too_long(asked.count.into(), base.bits()));
        }
        let packed_bytes = Cost::bits(span.count as f64 * base.bits()).bytes;
        let mut pieces = cast::floor(packed_bytes / control.memory_limit.max(1 << 16) as f64) + 1;
        let mut best = Self::in_pieces(n, &span, pieces)?;
        let has_room_to_spare = |stream: &Self| control.fits(stream.scored + stream.scored);
        while !has_room_to_spare(&best) && span.count / pieces > MIN_PIECE_DIGITS {
            pieces += pieces.div_ceil(3);
            let other = Self::in_pieces(n, &span, pieces)?;
            let is_far_slower = other.scored.nanos > 1.5 * best.scored.nanos;
            if control.fits(best.scored) && is_far_slower
                || other.scored.nanos > MAX_YEARS * NANOS_PER_YEAR
            {
                break;
            }
            best = control
                .choose([best, other], QUICKEST, |stream| stream.scored)
                .ok_or(Error::Cancelled)?;
        }
        let years = best.scored.nanos / NANOS_PER_YEAR;
        if years > MAX_YEARS {
            let asked =
                format!("{} digits, which would take {years:.0} years in this memory", span.count);
            return Err(Error::limit("the run of digits", asked, format!("{MAX_YEARS} year")));
        }
        Ok(best)
    }

    /// Prices the top, the middle and the bottom piece, and takes them to stand for all.
    fn in_pieces(n: &Number, span: &Span, pieces: u64) -> Result<Self> {
        let (plan, scored, piece_digits) =
            (Plan::NOTHING, Cost::default(), span.count.div_ceil(pieces).max(1));
        let is_at_the_limit = pieces > 1 && n.setting.control.memory_limit >= SLACK_FROM_BYTES;
        let slack = Cost::memory(if is_at_the_limit { SLACK_BYTES } else { 0.0 });
        let mut stream =
            Self { span: span.clone(), piece_digits, slack, plan, scored, current: None };
        let pieces = span.count.div_ceil(piece_digits);
        let mut samples = vec![0, pieces / 2, pieces.saturating_sub(1)];
        samples.dedup();
        for &index in samples.iter().filter(|_| pieces > 0) {
            let piece = stream.piece_under(span.count - index * piece_digits);
            let placement = alone(n, &piece);
            let (mut plan, scored) =
                n.holding(stream.chunk_memory(n), || Way::best(n, &piece, &placement))?.cost();
            let times = pieces as f64 / samples.len() as f64;
            plan.cost = plan.cost.repeated(times);
            (stream.plan, stream.scored) =
                (plan.then(stream.plan), stream.scored.then(scored.repeated(times)));
        }
        stream.scored = stream.scored.then(n.held() + stream.chunk_memory(n));
        stream.plan.cost = stream.plan.cost.then(n.held() + stream.chunk_memory(n));
        Ok(stream)
    }

    pub(super) fn is_one_piece(&self) -> bool {
        self.piece_digits >= self.span.count
    }

    /// Frees the piece that was read last.
    pub(super) fn release(&mut self) {
        self.current = None;
    }

    /// Hands the digits of `asked` to `consumer`, until it wants no more.
    pub(super) fn sweep(
        &mut self,
        n: &Number,
        (runs, sign): (&mut Runs, Sign),
        asked: &Span,
        consumer: Consumer,
    ) -> Flow<()> {
        let (base, chunk_digits) = (n.setting.base.value, self.chunk_digits());
        let mut chunk = Digits::zeros(base, chunk_digits)?;
        let top = &self.span.low + self.span.count;
        let mut left = asked.count;
        while left > 0 {
            n.setting.control.cancel.poll()?;
            let (cursor, most) = (&asked.low + left, left.min(chunk_digits));
            let digits = if cursor > top {
                chunk.as_slice().part(0..cast::index(distance(&top, &cursor).min(most)))
            } else {
                let (span, piece) = self.piece_at(n, (runs, sign), &cursor)?;
                let count = distance(&span.low, &cursor).min(most);
                piece.digits(span, &Span { low: cursor - count, count }, &mut chunk)
            };
            left -= digits.len() as u64;
            if consumer(digits)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The piece that holds the digit under `cursor`.
    fn piece_at(
        &mut self,
        n: &Number,
        (runs, sign): (&mut Runs, Sign),
        cursor: &BigUint,
    ) -> Flow<&(Span, Piece)> {
        let holds =
            |(span, _): &(Span, Piece)| (1..=span.count).contains(&distance(&span.low, cursor));
        let mut current = self.current.take().filter(holds);
        loop {
            if let Some(current) = current {
                return Ok(self.current.insert(current));
            }
            let span = self.piece_under(distance(&self.span.low, cursor));
            let placement = alone(n, &span);
            current = n.holding(self.chunk_memory(n), || {
                let way = Way::best(n, &span, &placement)?;
                // A piece can need more memory where it lies than those that were priced.
                if !n.setting.control.fits(way.cost().1) && self.piece_digits > MIN_PIECE_DIGITS {
                    self.piece_digits /= 2;
                    return Flow::Ok(None);
                }
                Ok(Some((span.clone(), way.read(n, (runs, sign), &span, &placement)?)))
            })?;
        }
    }

    /// The piece whose top is `height` digits above the lowest.
    fn piece_under(&self, height: u64) -> Span {
        let count =
            if self.is_one_piece() { self.span.count } else { self.piece_digits.min(height) };
        Span { low: &self.span.low + height.saturating_sub(count), count }
    }

    fn chunk_digits(&self) -> u64 {
        self.piece_digits.clamp(MIN_PIECE_DIGITS, CHUNK_DIGITS)
    }

    fn chunk_memory(&self, n: &Number) -> Cost {
        Digits::storage(n.setting.base.value, self.chunk_digits()) + self.slack
    }
}

/// The error for more digits than could ever be read.
pub(super) fn too_long(digits: BigUint, digit_bits: f64) -> Error {
    let asked = match digits.to_u128() {
        Some(digits) => format!("{digits} digits"),
        None => format!("about 2^{} digits", digits.bits()),
    };
    let limit = format!(
        "{} digits; either end can still be read",
        cast::floor(limits::SUM_BITS as f64 / digit_bits)
    );
    Error::limit("the run of digits", asked, limit)
}

fn alone(n: &Number, span: &Span) -> Placement {
    Placement::new(n, slice::from_ref(span), |_| true)
}

/// `high` - `low`, stopped at 0 and at the largest word.
fn distance(low: &BigUint, high: &BigUint) -> u64 {
    (high - low.min(high)).to_u64().unwrap_or(u64::MAX)
}

impl<'a> Way<'a> {
    fn best(n: &'a Number, span: &'a Span, placement: &'a Placement) -> Result<Self> {
        let is_insisted_on = |method| n.setting.method == Some(method);
        let mut ways = Vec::new();
        for reader in STRETCH_READERS
            .iter()
            .filter(|reader| n.setting.method.is_none() || is_insisted_on(reader.method))
        {
            ways.extend((reader.offer)(n, span)?.map(Self::Packed));
        }
        let mut refusal = Error::Cancelled;
        if ways.is_empty() || n.setting.method.is_none() {
            match placement.schedule(n) {
                Ok(schedule) => ways.push(Self::Plain(schedule)),
                Err(error) => refusal = error,
            }
        }
        n.setting.control.choose(ways, METHOD_TRADEOFF, |way| way.cost().1).ok_or(refusal)
    }

    fn cost(&self) -> (Plan, Cost) {
        match self {
            Self::Packed(offer) => (offer.plan.clone(), offer.scored),
            Self::Plain(schedule) => (schedule.plan.clone(), schedule.scored),
        }
    }

    fn read(
        self,
        n: &Number,
        (runs, sign): (&mut Runs, Sign),
        span: &Span,
        placement: &Placement,
    ) -> Flow<Piece> {
        let piece = match self {
            Self::Plain(schedule) => {
                Piece::Plain(placement.read(n, schedule, (runs, sign))?.remove(0).1)
            }
            Self::Packed(offer) => {
                n.setting.control.reserve(offer.plan.cost.then(offer.scored), n.held())?;
                let mut stretch = (offer.read)()?;
                // The run under an open stretch is settled like any other, for its last digit.
                if let Some(digit) = stretch.doubtful_digit(span) {
                    let last = alone(n, &Span { low: span.low.clone(), count: 1 });
                    let read = || last.read(n, last.schedule(n)?, (runs, sign));
                    if n.holding(stretch.memory(), read)?[0].1.values().ne([digit]) {
                        stretch.borrow();
                    }
                }
                Piece::Packed(stretch)
            }
        };
        // A stream is never resumed, so its passes of the sum need not be kept.
        locked(n.setting.ledger).passes.clear();
        Ok(piece)
    }
}

impl Piece {
    /// The digits of `part` of this piece's `span`, in `chunk` if they have to be unpacked.
    fn digits<'a>(&'a self, span: &Span, part: &Span, chunk: &'a mut Digits) -> DigitSlice<'a> {
        let count = cast::index(part.count);
        match self {
            Self::Packed(stretch) => {
                stretch.unpack(part, chunk);
                chunk.as_slice().part(0..count)
            }
            Self::Plain(digits) => {
                let end = cast::index(span.count - distance(&span.low, &part.low));
                digits.as_slice().part(end - count..end)
            }
        }
    }
}
