//! Spreads independent work over all cores.

use std::sync::Mutex;
use std::thread;

/// As much as a main thread has, since a parser recurses as deeply as a table's test nests.
const STACK: usize = 8 << 20;

/// The results are in the order of the items.
pub(crate) fn map<T, R: Send>(items: impl Iterator<Item = T> + Send, each: impl Fn(T) -> R + Sync) -> Vec<R> {
    let items = Mutex::new(items.enumerate());
    let work = || {
        let taken = std::iter::from_fn(|| items.lock().ok()?.next());
        taken.map(|(index, item)| (index, each(item))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let start = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..cores).filter_map(start).collect();
        let mut results = work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
