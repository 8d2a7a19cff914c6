//! Shares a list of tasks among threads, when there is enough work to pay for waking them.

use std::sync::Mutex;

use rayon::prelude::*;

/// Below this many nodes a pass takes about as long as waking a thread.
const MIN_NODES: usize = 20_000;

/// How many threads a pass over `nodes` nodes uses.
pub(crate) fn threads(nodes: usize) -> usize {
    if nodes < MIN_NODES { 1 } else { rayon::current_num_threads() }
}

/// Runs `body` on one of the pool's threads if it has parallel work, so that its many short
/// passes do not each put the caller to sleep.
pub(crate) fn enter<R: Send>(nodes: usize, body: impl FnOnce() -> R + Send) -> R {
    if threads(nodes) > 1 { rayon::scope(|_| body()) } else { body() }
}

/// Maps `tasks`, which cover `nodes` nodes in all, giving each group of tasks its own scratch.
///
/// Results come in the tasks' order, so sums over them do not depend on the thread count.
pub(crate) fn map_with<T: Send, S, R: Send>(
    tasks: impl Iterator<Item = T>,
    nodes: usize,
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) -> R + Sync,
) -> Vec<R> {
    let threads = threads(nodes);
    if threads == 1 {
        let mut scratch = scratch();
        return tasks.map(|task| work(&mut scratch, task)).collect();
    }
    let tasks: Vec<T> = tasks.collect();
    let group_count = (4 * threads).min(tasks.len()).max(1);
    let total = tasks.len();
    let mut tasks = tasks.into_iter();
    let groups: Vec<Mutex<(Vec<T>, Vec<R>)>> = (0..group_count)
        .map(|group| {
            let size = (group + 1) * total / group_count - group * total / group_count;
            Mutex::new((tasks.by_ref().take(size).collect(), Vec::new()))
        })
        .collect();
    run(group_count, &|group| {
        let (tasks, results) = &mut *groups[group].lock().expect("each group is locked once");
        let mut scratch = scratch();
        results.extend(tasks.drain(..).map(|task| work(&mut scratch, task)));
    });
    groups.into_iter().flat_map(|group| group.into_inner().expect("no group panicked").1).collect()
}

/// [`map_with`] without scratch.
pub(crate) fn map<T: Send, R: Send>(
    tasks: impl Iterator<Item = T>,
    nodes: usize,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    map_with(tasks, nodes, || (), |(), task| work(task))
}

/// Not generic, so that rayon's machinery is compiled once.
fn run(groups: usize, group: &(dyn Fn(usize) + Sync)) {
    if groups == 1 { group(0) } else { (0..groups).into_par_iter().with_max_len(1).for_each(group) }
}
