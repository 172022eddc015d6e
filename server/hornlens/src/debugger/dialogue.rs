//! Puts questions to a person, in a terminal or through an editor.

use std::io::{BufRead, IsTerminal, Write};

use anyhow::{Context, Result, bail};
use hornlens_ide::printable;
use serde_json::json;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialogue {
    Terminal,
    /// Standard output is kept for the result.
    StandardError,
    /// One JSON object a line.
    Editor,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Yes,
    No,
    DontKnow,
    Trust,
    Undo,
    Quit,
}

impl Choice {
    /// The reply, whose first letter is enough, and its label.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Yes => ("yes", "Yes"),
            Self::No => ("no", "No"),
            Self::DontKnow => ("don't know", "Don't know"),
            Self::Trust => ("trust", "Trust this predicate"),
            Self::Undo => ("undo", "Undo the last answer"),
            Self::Quit => ("quit", "Quit"),
        }
    }
}

pub(super) struct Prompt<'a> {
    pub(super) number: usize,
    pub(super) lines: &'a [String],
    pub(super) question: &'a str,
}

impl Dialogue {
    pub(super) fn choose(self, prompt: &Prompt<'_>, choices: &[Choice]) -> Result<Choice> {
        let mut reply = self.ask(prompt, choices)?;
        loop {
            let word = reply.to_lowercase();
            if let Some(choice) = choices.iter().find(|choice| !word.is_empty() && choice.words().0.starts_with(&word))
            {
                return Ok(*choice);
            }
            let help: Vec<String> =
                choices.iter().map(|choice| format!("{}: {}", &choice.words().0[..1], choice.words().1)).collect();
            let help = [help.join(", ")];
            reply = self
                .ask(&Prompt { lines: if self == Self::Editor { prompt.lines } else { &help }, ..*prompt }, choices)?;
        }
    }

    /// Without choices, the reply is any text.
    pub(super) fn ask(self, prompt: &Prompt<'_>, choices: &[Choice]) -> Result<String> {
        let Prompt { number, lines, question } = *prompt;
        let words = choices.iter().map(|choice| choice.words());
        let text = if self == Self::Editor {
            let choices: Vec<_> = words.map(|(reply, label)| json!({"reply": reply, "label": label})).collect();
            format!(
                "{}\n",
                json!({"question": {"number": number, "lines": lines, "prompt": question, "choices": choices}})
            )
        } else {
            let letters: Vec<String> = words.map(|(reply, _)| format!("({}){}", &reply[..1], &reply[1..])).collect();
            let indented = lines.join("\n    ");
            printable(&format!(
                "{number:>2}. {indented}\n    {} ",
                format!("{question} {}", letters.join(" ")).trim_end()
            ))
        };
        self.write(&text)?;
        let (input, mut reply) = (std::io::stdin(), Vec::new());
        let count = input.lock().read_until(b'\n', &mut reply).context("cannot read the answer")?;
        let reply = String::from_utf8_lossy(&reply).trim().to_owned();
        if self != Self::Editor {
            // A terminal has echoed the reply already.
            self.write(&if input.is_terminal() { "\n".into() } else { format!("{}\n\n", printable(&reply)) })?;
        }
        if count == 0 {
            bail!("standard input ended before question {number} was answered; --oracle names a program that answers");
        }
        Ok(reply)
    }

    fn write(self, text: &str) -> std::io::Result<()> {
        let mut out: Box<dyn Write> =
            if self == Self::StandardError { Box::new(std::io::stderr()) } else { Box::new(std::io::stdout()) };
        out.write_all(text.as_bytes())?;
        out.flush()
    }
}
