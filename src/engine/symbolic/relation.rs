//! A conjunction of clusters, and products with it that quantify each variable as early as possible.

use super::bdd::{Bdd, KEPT, Manager, Schedule};
use super::variables::Role;
use crate::support::{Bounded, fold_balanced};

#[derive(Clone)]
struct Cluster {
    function: Bdd,
    /// Ascending.
    levels: Vec<u32>,
    size: usize,
}

impl Cluster {
    fn new(function: Bdd, manager: &Manager) -> Bounded<Self> {
        let mut levels = manager.node_levels(&function)?;
        let size = levels.len();
        levels.sort_unstable();
        levels.dedup();
        Ok(Self { function, levels, size })
    }

    /// Both as one, if that has at most about `width` nodes a level.
    fn merged(&self, other: &Self, width: usize, manager: &Manager) -> Bounded<Option<Self>> {
        let most = |levels: usize| SMALL_CLUSTER + width * levels;
        let cap = WORK_PER_NODE
            * most(self.levels.len() + other.levels.len()).min(LARGEST_CLUSTER) as u64;
        let Some(both) =
            manager.budget.attempt(cap, || manager.and(&self.function, &other.function))?
        else {
            return Ok(None);
        };
        let merged = Self::new(both, manager)?;
        Ok((merged.size <= most(merged.levels.len()).max(self.size + other.size)).then_some(merged))
    }
}

/// Clusters are best narrow. But a relation in one piece is best of all, and may be much wider.
const CLUSTER_WIDTH: usize = 60;
const WHOLE_WIDTH: usize = 1000;
/// Any cluster of this size is better than two.
const SMALL_CLUSTER: usize = 1000;
/// A conjunction that takes longer than this for each node it may have will be too large.
const WORK_PER_NODE: u64 = 32;
/// Keeps one failed merge under a second.
const LARGEST_CLUSTER: usize = 1 << 20;

pub struct Relation {
    clusters: Vec<Cluster>,
}

impl Relation {
    /// Merges neighbours among `conjuncts`, round after round.
    pub fn new(conjuncts: Vec<Bdd>, manager: &Manager) -> Bounded<Self> {
        // Each cluster, and whether it is known not to merge with the next.
        let mut clusters = vec![(Cluster::new(manager.truth.clone(), manager)?, false)];
        for conjunct in conjuncts {
            clusters.push((Cluster::new(conjunct, manager)?, false));
        }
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
        let merge =
            |a: Cluster, b: Cluster| a.merged(&b, WHOLE_WIDTH, manager).map_err(Some)?.ok_or(None);
        match fold_balanced(clusters.clone(), merge) {
            Ok(whole) => clusters = whole.into_iter().collect(),
            Err(None) => {}
            Err(Some(stop)) => return Err(stop),
        }
        manager.budget.note("relation clusters", clusters.len());
        manager
            .budget
            .note("relation nodes", clusters.iter().map(|cluster| cluster.size).sum::<usize>());
        Ok(Self { clusters })
    }

    /// Quantifies each variable that is not `kept` after the last cluster that has it.
    pub fn schedule(
        &self,
        roles: &[Role],
        kept: impl Fn(Role) -> bool,
        manager: &Manager,
    ) -> Schedule {
        let mut stages = vec![0; roles.len()];
        for (stage, cluster) in (0..).zip(&self.clusters) {
            cluster.levels.iter().for_each(|&level| stages[level as usize] = stage);
        }
        stages
            .iter_mut()
            .zip(roles)
            .filter(|(_, role)| kept(**role))
            .for_each(|(stage, _)| *stage = KEPT);
        manager.schedule(stages, self.clusters.len())
    }

    /// The number of nodes, if the relation is in one piece.
    pub fn size_if_whole(&self) -> Option<usize> {
        if let [only] = &self.clusters[..] { Some(only.size) } else { None }
    }

    pub fn product(&self, start: &Bdd, schedule: &Schedule, manager: &Manager) -> Bounded<Bdd> {
        self.clusters.iter().enumerate().try_fold(start.clone(), |product, (stage, cluster)| {
            manager.and_exists(&product, &cluster.function, schedule, stage)
        })
    }
}
