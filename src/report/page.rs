//! Lines of text, on their way to a [`Sink`].

use std::fmt::{self, Write};

/// Where a line belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Main,
    /// The part of that which follows the iterations.
    Iterations,
    /// The long log, if that is [`Monitor::Separate`].
    Monitor,
}

/// Takes one or more whole lines at a time; `str::lines` separates them.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Channel, &str);

/// Gathers lines, so that the sink is called, and flushes, once for many.
pub(super) struct Page<'a> {
    sink: Sink<'a>,
    channel: Channel,
    text: String,
}

impl<'a> Page<'a> {
    const CAPACITY: usize = 1 << 14;

    pub(super) fn new(sink: Sink<'a>, channel: Channel) -> Self {
        Self { sink, channel, text: String::new() }
    }

    /// Adds a line without its trailing blanks; an empty one is a single blank.
    pub(super) fn line(&mut self, line: impl fmt::Display) {
        let start = self.text.len();
        write!(self.text, "{line}").expect("writing to a string cannot fail");
        let len = self.text[start..].trim_end().len();
        self.text.truncate(start + len);
        self.text.push_str(if len == 0 { " \n" } else { "\n" });
        if self.text.len() >= Self::CAPACITY {
            self.send();
        }
    }

    /// Adds a line after a blank one.
    pub(super) fn paragraph(&mut self, line: impl fmt::Display) {
        self.line("");
        self.line(line);
    }

    /// Adds a line after two blank ones.
    pub(super) fn heading(&mut self, line: impl fmt::Display) {
        self.line("");
        self.paragraph(line);
    }

    fn send(&mut self) {
        if !self.text.is_empty() {
            (self.sink)(self.channel, &self.text);
            self.text.clear();
        }
    }
}

impl Drop for Page<'_> {
    fn drop(&mut self) {
        self.send();
    }
}
