//! A span of any length, read from the left in pieces as wide as the memory limit allows.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::estimate::Estimate;
use super::piece::{PiecePlan, StreamPiece, distance, single_placement};
use super::scan::Scan;
use super::signs::Signs;
use crate::big::{DigitSlice, Digits};
use crate::control::cost::Tradeoff;
use crate::control::tuning::METHOD_TRADEOFF;
use crate::control::{Cost, Plan, limits, time};
use crate::error::{Error, Result};
use crate::methods::Span;
use crate::number::{Number, StageResult};
use crate::primitive::cast;

/// The usual number of digits in a chunk, which is the part of a piece that is handed out at a time.
const CHUNK_DIGITS: u64 = 1 << 15;

/// A long piece is handed out in this many chunks, so that several threads can unpack each. They
/// stay short enough for the second-level caches.
const CHUNKS_PER_PIECE: u64 = 128;
const MAX_CHUNK_DIGITS: u64 = 1 << 21;

/// A span is not cut into narrower pieces than this.
const MIN_PIECE_DIGITS: u64 = 512;

/// Pieces are sized to fill the memory limit. With a limit of at least `SLACK_FROM_BYTES`, they leave
/// `SLACK_BYTES` for the executable's code and the allocator's spare pages, so that the whole process
/// stays within the limit too.
const SLACK_FROM_BYTES: u64 = 28 << 20;
const SLACK_BYTES: f64 = 13e6;

/// Narrower pieces are tried until their stream takes this many times as long as the best stream that
/// fits.
const FAR_SLOWER: f64 = 1.25;

/// While no pieces fit, narrower ones are tried only if that cuts the memory to this share.
const MEMORY_SHARE: f64 = 0.99;

/// The time to plan one piece.
const PLANNING_NANOS: f64 = 3e6;

/// The rule for choosing between streams. A span is cut into pieces only to fit the memory limit, so
/// among the streams that fit, only time counts.
const QUICKEST: Tradeoff = Tradeoff { memory_weight: 0.0, ..METHOD_TRADEOFF };

/// A plan to read a span piece by piece, with the piece that is in memory.
pub(super) struct Stream {
    /// The digits that are read. Any that are asked for above them are zeros.
    span: Span,
    piece_digits: u64,
    /// How many digits are handed out at a time. This stays the same if the pieces get narrower.
    chunk_digits: u64,
    /// Memory that the pieces leave unused.
    slack: Cost,
    pub(super) plan: Plan,
    pub(super) ranking_cost: Cost,
    /// The piece that was read last.
    current: Option<HeldPiece>,
}

/// A piece that is in memory, and where it lies.
struct HeldPiece {
    span: Span,
    piece: StreamPiece,
}

impl Stream {
    /// Plans the quickest stream of `asked` within the memory limit, or else the stream that needs least
    /// memory.
    pub(super) fn new(n: &Number, asked: &Span) -> Result<Self> {
        let (control, base) = (n.setting.control, n.setting.base);
        let span =
            asked.below(&n.bounds.max_length).unwrap_or(Span { low: asked.low.clone(), count: 0 });
        if asked.count as f64 * base.bits() > limits::SUM_BITS as f64 {
            return Err(too_long(asked.count.into(), base.bits()));
        }
        let packed_bytes = Cost::bits(span.count as f64 * base.bits()).bytes;
        let mut pieces = cast::floor(packed_bytes / control.memory_limit.max(1 << 16) as f64) + 1;
        let mut best = Self::in_pieces(n, &span, pieces)?;
        let has_room_to_spare =
            |stream: &Self| control.fits(stream.ranking_cost + stream.ranking_cost);
        while !has_room_to_spare(&best) && span.count / pieces > MIN_PIECE_DIGITS {
            let was_too_wide = !control.fits(best.ranking_cost);
            pieces += if was_too_wide { pieces } else { pieces.div_ceil(3) };
            let other = Self::in_pieces(n, &span, pieces)?;
            let is_far_slower = other.ranking_cost.nanos > FAR_SLOWER * best.ranking_cost.nanos;
            let saves_no_memory = other.ranking_cost.bytes > MEMORY_SHARE * best.ranking_cost.bytes;
            let is_pointless = if was_too_wide {
                saves_no_memory && !control.fits(other.ranking_cost)
            } else {
                is_far_slower
            };
            if is_pointless || time::is_too_long(other.ranking_cost) {
                break;
            }
            best = control
                .choose([best, other], QUICKEST, |stream| stream.ranking_cost)
                .ok_or(Error::check("neither of two streams was chosen"))?;
        }
        time::check(best.ranking_cost, "ask for fewer digits at a time, or allow more memory")?;
        Ok(best)
    }

    /// Plans a stream that cuts `span` into `pieces` pieces. Its cost assumes that each costs as much as
    /// the middle piece. A number that is too long for the sum is read from its ends. Its top and bottom
    /// pieces then differ most in cost, so they are estimated too.
    fn in_pieces(n: &Number, span: &Span, pieces: u64) -> Result<Self> {
        let piece_digits = span.count.div_ceil(pieces).max(1);
        let is_at_the_limit = pieces > 1 && n.setting.control.memory_limit >= SLACK_FROM_BYTES;
        let slack = Cost::memory(if is_at_the_limit { SLACK_BYTES } else { 0.0 });
        let chunk_digits = piece_digits
            .clamp(MIN_PIECE_DIGITS, CHUNK_DIGITS)
            .max((piece_digits / CHUNKS_PER_PIECE).min(MAX_CHUNK_DIGITS));
        let mut stream = Self {
            span: span.clone(),
            piece_digits,
            chunk_digits,
            slack,
            plan: Plan::NOTHING,
            ranking_cost: Cost::default(),
            current: None,
        };
        let pieces = span.count.div_ceil(piece_digits);
        let pieces_cost_alike = n.bounds.bits() <= limits::SUM_BITS as f64;
        let mut samples = if pieces_cost_alike {
            vec![pieces / 2]
        } else {
            vec![0, pieces / 2, pieces.saturating_sub(1)]
        };
        samples.dedup();
        for &index in samples.iter().filter(|_| pieces > 0) {
            let piece = stream.piece_under(span.count - index * piece_digits);
            let placement = single_placement(n, &piece);
            let Estimate { mut plan, ranking_cost } = n
                .account
                .holding(stream.chunk_memory(n), || PiecePlan::best(n, &piece, &placement))?
                .estimate();
            let times = pieces as f64 / samples.len() as f64;
            plan.cost = plan.cost.repeated(times);
            stream.plan = plan.then(stream.plan);
            stream.ranking_cost = stream.ranking_cost.then(ranking_cost.repeated(times));
        }
        let planning = Cost::time(pieces.saturating_sub(1) as f64 * PLANNING_NANOS);
        let between = n.account.held() + stream.chunk_memory(n) + planning;
        stream.ranking_cost = stream.ranking_cost.then(between);
        stream.plan.cost = stream.plan.cost.then(between);
        Ok(stream)
    }

    pub(super) fn is_one_piece(&self) -> bool {
        self.piece_digits >= self.span.count
    }

    /// Frees the piece that was read last.
    pub(super) fn release(&mut self) {
        self.current = None;
    }

    /// Feeds the digits of `asked` to `scan`, and stops early if the scan needs no more.
    pub(super) fn sweep(
        &mut self,
        n: &Number,
        signs: &mut Signs,
        asked: &Span,
        scan: &mut Scan,
    ) -> StageResult<()> {
        let (mut rest, mut chunk) = (asked.clone(), self.new_chunk(n)?);
        while rest.count > 0 && !scan.is_finished {
            scan.feed(self.take(n, signs, &mut rest, &mut chunk)?);
        }
        Ok(())
    }

    /// Room for the digits that are handed out at a time.
    pub(super) fn new_chunk(&self, n: &Number) -> Result<Digits> {
        Digits::zeros(n.setting.base.value, self.chunk_digits)
    }

    /// Returns the next digits from the top of `rest`, at most a chunk, and removes them from `rest`.
    /// All calls for one span must be given the same `chunk`, fresh from [`new_chunk`](Self::new_chunk):
    /// its zeros serve for digits above the number.
    pub(super) fn take<'a>(
        &'a mut self,
        n: &Number,
        signs: &mut Signs,
        rest: &mut Span,
        chunk: &'a mut Digits,
    ) -> StageResult<DigitSlice<'a>> {
        n.setting.control.cancel.poll()?;
        let top = &self.span.low + self.span.count;
        let (cursor, most) = (&rest.low + rest.count, rest.count.min(self.chunk_digits));
        let digits = if cursor > top {
            chunk.as_slice().part(0..cast::index(distance(&top, &cursor).min(most)))
        } else {
            let HeldPiece { span, piece } = self.piece_at(n, signs, &cursor)?;
            let count = distance(&span.low, &cursor).min(most);
            piece.digits(span, &Span { low: cursor - count, count }, chunk)
        };
        rest.count -= digits.len() as u64;
        Ok(digits)
    }

    /// Whether the highest digit of `asked` is in memory.
    pub(super) fn holds_top_of(&self, asked: &Span) -> bool {
        self.holds(&(&asked.low + asked.count))
    }

    /// Whether the digit at position `cursor` is in memory, where the last digit of n is position 1.
    fn holds(&self, cursor: &BigUint) -> bool {
        let Some(HeldPiece { span, .. }) = &self.current else { return false };
        (1..=span.count).contains(&distance(&span.low, cursor))
    }

    /// The piece that contains the digit at position `cursor`. It is read now unless it is in memory.
    fn piece_at(
        &mut self,
        n: &Number,
        signs: &mut Signs,
        cursor: &BigUint,
    ) -> StageResult<&HeldPiece> {
        let is_held = self.holds(cursor);
        let mut current = self.current.take().filter(|_| is_held);
        loop {
            if let Some(current) = current {
                return Ok(self.current.insert(current));
            }
            let span = self.piece_under(distance(&self.span.low, cursor));
            let placement = single_placement(n, &span);
            current = n.account.holding(self.chunk_memory(n), || {
                let piece_plan = PiecePlan::best(n, &span, &placement)?;
                // This piece can need more memory than the sample pieces that the plan estimated. If it
                // does not fit, try again with pieces half as wide.
                if !n.setting.control.fits(piece_plan.estimate().ranking_cost)
                    && self.piece_digits > MIN_PIECE_DIGITS
                {
                    self.piece_digits /= 2;
                    return StageResult::Ok(None);
                }
                let piece = piece_plan.read(n, signs, &span, &placement, self.chunk_digits)?;
                Ok(Some(HeldPiece { span: span.clone(), piece }))
            })?;
        }
    }

    /// The span of the piece whose top is `height` digits above the low end of the stream's span.
    fn piece_under(&self, height: u64) -> Span {
        let count =
            if self.is_one_piece() { self.span.count } else { self.piece_digits.min(height) };
        Span { low: &self.span.low + height.saturating_sub(count), count }
    }

    /// The memory that a piece must leave free: one chunk, and the slack.
    fn chunk_memory(&self, n: &Number) -> Cost {
        Digits::storage(n.setting.base.value, self.chunk_digits) + self.slack
    }
}

/// The error for more digits than could ever be read.
pub(super) fn too_long(digits: BigUint, digit_bits: f64) -> Error {
    let asked = match digits.to_u128() {
        Some(digits) => format!("{digits} digits"),
        None => format!("about 2^{} digits", digits.bits()),
    };
    let limit = format!("{} digits", cast::floor(limits::SUM_BITS as f64 / digit_bits));
    Error::limit("the run of digits", asked, limit, "ask for the first or the last digits")
}
