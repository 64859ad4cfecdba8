//! A conjunction of clusters, and products with it that quantify each variable as early as possible.

use super::bdd::{Bdd, KEPT, Manager, Schedule, Variable};
use super::scheduling::{Direction, Parts};
use super::translate::Conjunct;
use super::variables::Role;
use crate::support::{Bounded, Id, IdVec, fold_balanced};

/// The nodes a level that a cluster may have. Clusters are best narrow.
/// But a relation in one piece is best of all, and may be much wider.
const CLUSTER_WIDTH: usize = 60;
const WHOLE_WIDTH: usize = 1000;
/// Not so for a design, whose small sets of states pass through clusters quickly.
const WHOLE_DESIGN_WIDTH: usize = 100;
/// Any cluster of this size is better than two.
const SMALL_CLUSTER: usize = 1000;
/// A conjunction that takes longer than this for each node it may have will be too large.
const WORK_PER_NODE: u64 = 10;
/// Keeps one failed merge under a second.
const LARGEST_CLUSTER: usize = 1 << 20;

#[derive(Clone)]
struct Cluster {
    function: Bdd,
    support: Vec<Variable>,
    size: usize,
}

impl Cluster {
    fn new(function: Bdd, manager: &Manager) -> Bounded<Self> {
        let (size, support) = manager.measure(&function)?;
        Ok(Self { function, support, size })
    }

    /// Both as one, if that has at most about `width` nodes a level.
    fn merged(&self, other: &Self, width: usize, manager: &Manager) -> Bounded<Option<Self>> {
        let most = |levels: usize| manager.budget.threshold(SMALL_CLUSTER + width * levels);
        let cap = WORK_PER_NODE
            * most(self.support.len() + other.support.len()).min(LARGEST_CLUSTER) as u64;
        let Some(both) =
            manager.budget.attempt(cap, || manager.and(&self.function, &other.function))?
        else {
            return Ok(None);
        };
        let merged = Self::new(both, manager)?;
        Ok((merged.size <= most(merged.support.len()).max(self.size + other.size))
            .then_some(merged))
    }

    /// The level in the middle of its variables.
    fn middle(&self, manager: &Manager) -> u32 {
        let mut levels: Vec<u32> =
            self.support.iter().map(|&variable| manager.level(variable)).collect();
        levels.sort_unstable();
        levels.get(levels.len() / 2).copied().unwrap_or(0)
    }
}

pub struct Relation {
    clusters: Vec<Cluster>,
    is_design: bool,
}

/// A way through the clusters.
pub struct ImagePlan {
    clusters: Vec<Bdd>,
    schedule: Schedule,
}

impl Relation {
    /// Lines up `conjuncts` along the variable order, and merges neighbours round after round.
    ///
    /// A definition goes where its variable is. So what spans all states comes first,
    /// and the states' variables can then go one after another.
    pub fn new(
        conjuncts: Vec<Conjunct>,
        is_design: bool,
        roles: &IdVec<Variable, Role>,
        manager: &Manager,
    ) -> Bounded<Self> {
        let mut placed = vec![(Cluster::new(manager.truth.clone(), manager)?, None)];
        for Conjunct { function, defines } in conjuncts {
            placed.push((Cluster::new(function, manager)?, defines));
        }
        placed.sort_by_cached_key(|(cluster, defines)| {
            defines.map_or_else(|| cluster.middle(manager), |v| manager.level(v))
        });
        if is_design {
            let order =
                parts(placed.iter().map(|own| &own.0), roles, Direction::Forward).best_order();
            placed = order.into_iter().map(|position| placed[position].clone()).collect();
        }
        // Each cluster, and whether it is known not to merge with the next.
        let mut clusters: Vec<_> =
            placed.into_iter().map(|(cluster, _)| (cluster, false)).collect();
        while clusters[..clusters.len() - 1].iter().any(|(_, closed)| !closed) {
            let mut rest = std::mem::take(&mut clusters).into_iter().peekable();
            while let Some((first, closed)) = rest.next() {
                let merged = match rest.peek().filter(|_| !closed) {
                    Some((second, closed)) => {
                        first.merged(second, CLUSTER_WIDTH, manager)?.map(|both| (both, *closed))
                    }
                    None => None,
                };
                clusters.push(merged.inspect(|_| _ = rest.next()).unwrap_or((first, true)));
            }
        }
        let mut clusters: Vec<Cluster> = clusters.into_iter().map(|(cluster, _)| cluster).collect();
        // The first pair that is too wide ends the attempt.
        let merge = |a: Cluster, b: Cluster| {
            a.merged(&b, if is_design { WHOLE_DESIGN_WIDTH } else { WHOLE_WIDTH }, manager)
                .map_err(Some)?
                .ok_or(None)
        };
        match fold_balanced(clusters.clone(), merge) {
            Ok(whole) => clusters = whole.into_iter().collect(),
            Err(None) => {}
            Err(Some(stop)) => return Err(stop),
        }
        let relation = Self { clusters, is_design };
        manager.budget.note("relation clusters", relation.clusters.len());
        manager.budget.note("relation nodes", relation.size());
        Ok(relation)
    }

    /// For images in one direction, with the clusters in the order that suits it.
    pub fn image_plan(
        &self,
        roles: &IdVec<Variable, Role>,
        direction: Direction,
        manager: &Manager,
    ) -> ImagePlan {
        let order = if self.is_design {
            parts(&self.clusters, roles, direction).best_order()
        } else {
            (0..self.clusters.len()).collect()
        };
        let clusters = order.into_iter().map(|position| self.clusters[position].clone()).collect();
        Self { clusters, ..*self }.plan(roles, |variable| direction.keeps(roles[variable]), manager)
    }

    /// A product that quantifies each variable that is not `kept` after the last cluster that has it.
    pub fn plan(
        &self,
        roles: &IdVec<Variable, Role>,
        kept: impl Fn(Variable) -> bool,
        manager: &Manager,
    ) -> ImagePlan {
        let mut stages: IdVec<Variable, u32> = roles.iter().map(|_| 0).collect();
        for (stage, cluster) in u32::range(self.clusters.len()).zip(&self.clusters) {
            cluster.support.iter().for_each(|&variable| stages[variable] = stage);
        }
        roles
            .keys()
            .filter(|&variable| kept(variable))
            .for_each(|variable| stages[variable] = KEPT);
        let clusters = self.clusters.iter().map(|cluster| cluster.function.clone()).collect();
        ImagePlan { clusters, schedule: manager.schedule(stages, self.clusters.len()) }
    }

    /// The number of nodes when it was made.
    pub fn size(&self) -> usize {
        self.clusters.iter().map(|cluster| cluster.size).sum()
    }

    pub fn is_whole(&self) -> bool {
        self.clusters.len() == 1
    }
}

fn parts<'a>(
    clusters: impl IntoIterator<Item = &'a Cluster>,
    roles: &'a IdVec<Variable, Role>,
    direction: Direction,
) -> Parts<'a> {
    Parts {
        supports: clusters.into_iter().map(|cluster| &cluster.support[..]).collect(),
        roles,
        direction,
    }
}

impl ImagePlan {
    pub fn of(&self, start: &Bdd, manager: &Manager) -> Bounded<Bdd> {
        self.clusters.iter().enumerate().try_fold(start.clone(), |product, (stage, cluster)| {
            manager.and_exists(&product, cluster, &self.schedule, stage)
        })
    }
}
