//! Timing of closures and of commands.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The time of some work in each turn.
#[derive(Default)]
pub struct Times(Vec<f64>);

impl FromIterator<f64> for Times {
    fn from_iter<I: IntoIterator<Item = f64>>(turns: I) -> Self {
        Self(turns.into_iter().collect())
    }
}

impl Times {
    pub fn median(&self) -> f64 {
        median(self.0.clone())
    }

    /// The median of the turns' ratios. A shared machine changes its pace, so only times of one turn compare.
    pub fn over(&self, other: &Self) -> f64 {
        median(self.0.iter().zip(&other.0).map(|(own, other)| own / other).collect())
    }
}

/// Where the heap happens to end decides whether glibc gives pages back after each document. That can double
/// libxml2's time, and says nothing of either reader.
pub fn keep_freed_memory() {
    // SAFETY: this only sets thresholds of the allocator.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
    };
}

/// The median microseconds of some calls, after one that warms the caches.
pub fn time_calls(work: &dyn Fn(), calls: usize) -> f64 {
    work();
    let calls = (0..calls).map(|_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1e6
    });
    median(calls.collect())
}

/// The microseconds of each closure. They take turns, so that a busy moment costs all alike.
pub fn in_turns<const N: usize>(work: [&dyn Fn(); N]) -> [Times; N] {
    const TURNS: usize = 60;
    const CALLS_A_TURN: usize = 12;
    let mut times = [(); N].map(|()| Times::default());
    for _ in 0..TURNS {
        for (work, times) in work.iter().zip(&mut times) {
            times.0.push(time_calls(work, CALLS_A_TURN));
        }
    }
    times
}

pub fn cargo(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder).env_remove("CARGO_TARGET_DIR").args(arguments);
    command
}

#[derive(Clone, Copy)]
pub struct Run {
    pub seconds: f64,
    /// The peak resident memory of the largest process.
    pub megabytes: f64,
}

/// Runs a command with its output discarded. It must exit with a status of at most `worst`.
pub fn run(command: &mut Command, worst: i32) -> Result<Run> {
    // A child's peak starts at its parent's, which an earlier section may have raised. This resets it.
    std::fs::write("/proc/self/clear_refs", "5").context("cannot reset the peak of memory")?;
    let start = Instant::now();
    let child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, and the child is ours and has not been waited for.
    let usage = unsafe {
        let mut usage = std::mem::zeroed::<libc::rusage>();
        libc::wait4(child.id() as i32, &raw mut status, 0, &raw mut usage);
        usage
    };
    ensure!(
        libc::WIFEXITED(status) && libc::WEXITSTATUS(status) <= worst,
        "{:?} failed",
        command.get_program()
    );
    Ok(Run { seconds: start.elapsed().as_secs_f64(), megabytes: usage.ru_maxrss as f64 * 1024.0 / 1e6 })
}

/// The seconds of each command, taking turns.
pub fn commands_in_turns<const N: usize>(
    mut commands: [Command; N],
    turns: usize,
    worst: i32,
) -> Result<[Times; N]> {
    let mut times = [(); N].map(|()| Times::default());
    for _ in 0..turns {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            times.0.push(run(command, worst)?.seconds);
        }
    }
    Ok(times)
}

pub fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
