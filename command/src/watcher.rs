//! Shows the progress of a long solve on a terminal, and lets Ctrl-C stop it.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use denseqp::{Iteration, Observer, Phase};
use denseqp_files::Labels;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::{consts::SIGINT, flag};

/// As a shell reports a program that Ctrl-C has ended.
pub const INTERRUPTED: u8 = 130;

/// A solve that is over sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);
const PERIOD: Duration = Duration::from_millis(100);

pub struct Watcher<'a> {
    labels: &'a Labels,
    /// It draws on standard error, and only if that is a terminal.
    bar: ProgressBar,
    next_drawing: Instant,
    is_interrupted: Arc<AtomicBool>,
}

impl<'a> Watcher<'a> {
    pub fn new(labels: &'a Labels, shows_progress: bool) -> io::Result<Self> {
        let is_interrupted = Arc::default();
        flag::register(SIGINT, Arc::clone(&is_interrupted))?;
        let bar = if shows_progress { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
        bar.set_style(
            ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                .map_err(io::Error::other)?,
        );
        Ok(Self { labels, bar, next_drawing: Instant::now() + PATIENCE, is_interrupted })
    }

    /// Clears the line, and tells whether there has been a Ctrl-C. Another then ends the program at once.
    pub fn finish(self) -> io::Result<bool> {
        self.bar.finish_and_clear();
        flag::register_conditional_default(SIGINT, Arc::new(true.into()))?;
        Ok(self.is_interrupted.load(Ordering::Relaxed))
    }

    fn update(&mut self, message: impl FnOnce(&Self) -> String) -> ControlFlow<()> {
        if Instant::now() >= self.next_drawing {
            self.bar.set_message(message(self));
            self.bar.tick();
            self.next_drawing = Instant::now() + PERIOD;
        }
        if self.is_interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Observer for Watcher<'_> {
    fn iteration(&mut self, it: &Iteration<'_>) -> ControlFlow<()> {
        self.update(|watcher| {
            let objective = match it.phase {
                Phase::Feasibility => String::new(),
                _ => format!(", objective {:.8e}", watcher.labels.objective(it.objective)),
            };
            format!("iteration {}{objective}, infeasibility {:.1e}", it.number, it.infeasibility)
        })
    }

    fn poll(&mut self) -> ControlFlow<()> {
        self.update(|watcher| {
            Some(watcher.bar.message()).filter(|it| !it.is_empty()).unwrap_or("setting up".into())
        })
    }
}
