//! One shared list of the nodes of all real numbers in a program. The `Expression` for a single number
//! is copied out of it when that number must be evaluated.

use super::expression::Expression;
use super::node::{NodeId, RealNode};
use crate::error::Result;
use crate::primitive::cast;
use crate::program::Lowering;

/// The nodes of all the real numbers in a program.
#[derive(Default)]
pub(super) struct RealDraft {
    pub(super) nodes: Vec<RealNode>,
    /// For each node, its index in the expression that is being cut out.
    new_ids: Vec<Option<NodeId>>,
}

impl RealDraft {
    #[inline(never)]
    pub(super) fn push(&mut self, node: RealNode) -> NodeId {
        self.nodes.push(node);
        self.new_ids.push(None);
        cast::saturate(self.nodes.len() - 1)
    }

    /// Copies the nodes that `result` depends on into a new expression, and measures their integers.
    /// Equal nodes are merged.
    pub(super) fn extract(
        &mut self,
        lowering: &mut Lowering,
        result: NodeId,
    ) -> Result<Expression> {
        let mut expression = Expression::default();
        let (mut waiting, mut copied) = (vec![result], Vec::new());
        'nodes: while let Some(&id) = waiting.last() {
            let mut node = self.nodes[id as usize].clone();
            for operand in node.operands_mut().into_iter().flatten() {
                let Some(new_id) = self.new_ids[*operand as usize] else {
                    waiting.push(*operand);
                    continue 'nodes;
                };
                *operand = new_id;
            }
            if let RealNode::Integer(step) = &mut node {
                *step = expression.push_leaf(lowering.measured(*step)?);
            }
            self.new_ids[id as usize] = Some(expression.push(node));
            waiting.pop();
            copied.push(id);
        }
        for &id in &copied {
            self.new_ids[id as usize] = None;
        }
        Ok(expression)
    }
}
