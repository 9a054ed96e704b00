//! The stored form of a plan and of a method.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{FORMAT, check_format, damaged};
use crate::control::{Cost, Method, Plan, SumShape};
use crate::error::Result;
use crate::primitive::cast;

#[derive(Serialize, Deserialize)]
#[serde(remote = "Method", rename = "Method", rename_all = "kebab-case")]
enum StoredMethod {
    Exact,
    LowEnd,
    HighEnd,
    Sum,
    Paper,
    Every,
    Sparse,
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredMethod::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Method {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredMethod::deserialize(deserializer)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Plan", deny_unknown_fields)]
struct StoredPlan {
    format: u32,
    method: Method,
    sum: Option<StoredSum>,
    threads: u64,
    /// The estimates are text, because JSON readers round floats, and JSON has no infinity.
    bytes: String,
    nanoseconds: String,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Sum", deny_unknown_fields)]
struct StoredSum {
    radix: u64,
    block_digits: u64,
    node_count: u64,
}

impl StoredPlan {
    /// Checks the stored fields, and rebuilds the plan.
    fn open(self) -> Result<Plan> {
        check_format(self.format)?;
        let estimate = |text: &str| {
            let value = text.parse().ok().filter(|&value: &f64| value >= 0.0);
            value.ok_or_else(|| damaged("an estimate is not a number from 0 up"))
        };
        let cost = Cost { nanos: estimate(&self.nanoseconds)?, bytes: estimate(&self.bytes)? };
        let sum = self.sum.map(|StoredSum { radix, block_digits, node_count }| SumShape {
            radix,
            block_digits,
            node_count,
        });
        if self.threads == 0 {
            return Err(damaged("the plan has no threads"));
        }
        if sum.is_some_and(|sum| sum.radix < 2 || sum.block_digits == 0 || sum.node_count == 0) {
            return Err(damaged("the sum has a radix below 2, or a size of 0"));
        }
        Ok(Plan { method: self.method, sum, threads: cast::index(self.threads), cost })
    }
}

impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { method, sum, threads, cost } = *self;
        let sum = sum.map(|SumShape { radix, block_digits, node_count }| StoredSum {
            radix,
            block_digits,
            node_count,
        });
        let (bytes, nanoseconds) = (cost.bytes.to_string(), cost.nanos.to_string());
        let threads = cast::saturate(threads);
        StoredPlan { format: FORMAT, method, sum, threads, bytes, nanoseconds }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Plan {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredPlan::deserialize(deserializer)?.open().map_err(de::Error::custom)
    }
}
