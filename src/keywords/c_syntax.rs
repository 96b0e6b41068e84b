//! The words of an options file for the traditional C interface, where comments are C's.

use super::grammar::has_ambiguous_comma;
use super::text::is_blank;

/// Splits line after line, and remembers a comment that runs on.
#[derive(Default)]
pub(crate) struct Lexer {
    /// The number of the last line, from 1.
    pub line: usize,
    /// The line where a comment began that has not yet ended.
    pub open_comment: Option<usize>,
}

/// What a line has outside comments.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Words<'a> {
    /// Separated by blanks, `=`, `,` or `;`. One in quotation marks may contain anything.
    pub words: Vec<&'a str>,
    /// Whether a comma seems to be part of a number.
    pub has_ambiguous_comma: bool,
}

fn is_separator(c: char) -> bool {
    is_blank(c) || matches!(c, '=' | ',' | ';')
}

impl Lexer {
    pub(crate) fn split<'a>(&mut self, line: &'a str) -> Words<'a> {
        self.line += 1;
        let (mut found, mut plain) = (Words::default(), String::new());
        let mut rest = line;
        while let Some(first) = rest.chars().next() {
            if self.open_comment.is_some() {
                let Some((_, after)) = rest.split_once("*/") else { break };
                (self.open_comment, rest) = (None, after);
            } else if let Some(after) = rest.strip_prefix("/*") {
                (self.open_comment, rest) = (Some(self.line), after);
            } else if rest.starts_with("//") {
                break;
            } else if matches!(first, '"' | '\'')
                && let Some((word, after)) = rest[1..].split_once(first)
            {
                found.words.push(word);
                rest = after;
            } else {
                let mut len = first.len_utf8();
                if !is_separator(first) {
                    let word = rest.split(is_separator).next().unwrap_or_default();
                    len = word.find("/*").unwrap_or(word.len());
                    found.words.push(&rest[..len]);
                }
                plain += &rest[..len];
                rest = &rest[len..];
            }
        }
        Words { has_ambiguous_comma: has_ambiguous_comma(&plain), ..found }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_run_on_and_quotation_marks_hide_them() {
        let mut lexer = Lexer::default();
        assert_eq!(lexer.split("a=1;b 2/* 0,5 */c /* end").words, ["a", "1", "b", "2", "c"]);
        assert_eq!((lexer.split("end").words.len(), lexer.open_comment), (0, Some(1)));
        let Words { words, has_ambiguous_comma } = lexer.split("*/ f = \"a /* 1,2\" é//x // y");
        assert_eq!((words, has_ambiguous_comma), (vec!["f", "a /* 1,2", "é//x"], false));
        assert!(lexer.split("ftol = 0,05").has_ambiguous_comma);
    }
}
