//! Who answers a question: earlier answers, then the tests, then the reference program or else the user.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use anyhow::Result;
use hornlens_ide::diagnosis::{Kind, Verdict};

use super::Interruption;
use super::dialogue::{Choice, Dialogue, Prompt};
use super::program::{Instances, Judgement, Program, Question};
use super::saved::{self, SavedAnswer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reply {
    Verdict(Verdict),
    /// No more questions on this predicate.
    PassOver {
        is_trusted: bool,
    },
}

struct Given {
    reply: Reply,
    answer: SavedAnswer,
}

pub(super) struct Oracle {
    reference: Option<Program>,
    dialogue: Dialogue,
    file: Option<PathBuf>,
    saved: Vec<SavedAnswer>,
    /// The keys of this session's questions, oldest first, and the answer to each.
    asked: Vec<String>,
    given: HashMap<String, Given>,
    recalled: HashSet<String>,
}

impl Oracle {
    pub(super) fn new(dialogue: Dialogue, file: Option<PathBuf>) -> Result<Self> {
        let saved = file.as_deref().map(saved::read).transpose()?.unwrap_or_default();
        let (asked, given, recalled) = Default::default();
        let oracle = Self { reference: None, dialogue, file, saved, asked, given, recalled };
        // A file that cannot be written is better found out before the first answer.
        oracle.save()?;
        Ok(oracle)
    }

    pub(super) fn with_reference(self, reference: Option<Program>) -> Self {
        Self { reference, ..self }
    }

    /// The numbers of questions asked, and of those answered by tests or saved answers.
    pub(super) fn counts(&self) -> (usize, usize) {
        (self.asked.len(), self.recalled.len())
    }

    pub(super) fn undo(&mut self) -> Result<()> {
        self.asked.pop().map(|key| self.given.remove(&key));
        self.save()
    }

    /// All answers that say something, saved ones first.
    pub(super) fn answers(&self) -> Vec<SavedAnswer> {
        let given = self.asked.iter().map(|key| &self.given[key]);
        let definite = given.filter(|given| matches!(given.reply, Reply::Verdict(Verdict::Right | Verdict::Wrong)));
        self.saved.iter().chain(definite.map(|given| &given.answer)).cloned().collect()
    }

    pub(super) fn save(&self) -> Result<()> {
        self.file.as_ref().map_or(Ok(()), |file| saved::write(file, self.answers()))
    }

    /// The reply that costs no question, with the statement that it is about.
    pub(super) fn recall(&mut self, question: &Question) -> Option<(Reply, String)> {
        let key = self.key(question);
        if let Some(given) = self.given.get(&key) {
            return Some((given.reply, given.answer.statement.clone()));
        }
        let (verdict, statement) = match self.saved.iter().find(|saved| saved.key == key) {
            Some(saved) => (if saved.right { Verdict::Right } else { Verdict::Wrong }, &saved.statement),
            None if question.tests == Judgement::Unknown => return None,
            None => (question.tests.verdict(), &question.statement),
        };
        self.recalled.insert(key);
        Some((Reply::Verdict(verdict), statement.clone()))
    }

    pub(super) fn judge(&mut self, question: &Question, may_trust: bool) -> Result<Reply, Interruption> {
        if let Some((reply, _)) = self.recall(question) {
            return Ok(reply);
        }
        let reply = match self.reference.as_mut().map(|reference| reference.judge(question)).transpose()? {
            Some(Judgement::Absent) => Reply::PassOver { is_trusted: false },
            Some(judgement) => Reply::Verdict(judgement.verdict()),
            None => match self.choose(question, may_trust)? {
                Choice::Yes => Reply::Verdict(Verdict::Right),
                Choice::No => Reply::Verdict(Verdict::Wrong),
                Choice::Trust => Reply::PassOver { is_trusted: true },
                _ => Reply::Verdict(Verdict::Unknown),
            },
        };
        self.remember(question, reply, question.statement.clone())?;
        Ok(reply)
    }

    /// The statement with the answers that its call should have; `None` if nobody knows them.
    pub(super) fn intended(
        &mut self,
        question: &Question,
        program: &mut Program,
    ) -> Result<Option<String>, Interruption> {
        if let Some((reply, statement)) = self.recall(question) {
            return Ok((reply == Reply::Verdict(Verdict::Right)).then_some(statement));
        }
        let statement = match &mut self.reference {
            Some(reference) => reference.intended(question)?,
            None => match (self.choose(question, false)?, question.shown.asks_truth()) {
                (Choice::Yes, true) => program.with_instances(question, Instances::TheCall)?.ok(),
                (Choice::No, true) => program.with_instances(question, Instances::None)?.ok(),
                (Choice::Yes, false) => Some(question.statement.clone()),
                (Choice::No, false) => self.typed_instances(question, program)?,
                _ => None,
            },
        };
        let verdict = if statement.is_some() { Verdict::Right } else { Verdict::Unknown };
        self.remember(question, Reply::Verdict(verdict), statement.clone().unwrap_or_default())?;
        Ok(statement)
    }

    /// A person can tell questions apart only by their text.
    fn key(&self, question: &Question) -> String {
        let by_text = question.is_abridged && self.reference.is_none() && question.shown.kind != Kind::Instances;
        if by_text { question.shown.summary() + question.shown.question() } else { question.key.clone() }
    }

    fn typed_instances(&self, question: &Question, program: &mut Program) -> Result<Option<String>> {
        let mut lines: Vec<String> = question.shown.call.iter().cloned().collect();
        loop {
            let words = "Write the answers it should have, with ; between them, or none:";
            let typed =
                self.dialogue.ask(&Prompt { number: self.asked.len() + 1, lines: &lines, question: words }, &[])?;
            let instances = match typed.as_str() {
                "" => return Ok(None),
                "none" => Instances::None,
                text => Instances::Typed(text),
            };
            match program.with_instances(question, instances)? {
                Ok(statement) => return Ok(Some(statement)),
                Err(mistake) => drop(lines.splice(1.., [mistake])),
            }
        }
    }

    fn choose(&self, question: &Question, may_trust: bool) -> Result<Choice, Interruption> {
        let mut choices = vec![Choice::Yes, Choice::No, Choice::DontKnow];
        choices.extend(may_trust.then_some(Choice::Trust));
        choices.extend(self.asked.last().map(|_| Choice::Undo));
        choices.push(Choice::Quit);
        let (lines, question) = (&question.shown.lines(), question.shown.question());
        match self.dialogue.choose(&Prompt { number: self.asked.len() + 1, lines, question }, &choices)? {
            Choice::Undo => Err(Interruption::Undo),
            Choice::Quit => Err(Interruption::Quit),
            choice => Ok(choice),
        }
    }

    fn remember(&mut self, question: &Question, reply: Reply, statement: String) -> Result<()> {
        let (key, right) = (self.key(question), reply == Reply::Verdict(Verdict::Right));
        let answer = SavedAnswer { question: question.shown.summary(), right, key: key.clone(), statement };
        self.given.insert(key.clone(), Given { reply, answer });
        self.asked.push(key);
        // A reference can answer again, so its answers are written once, at the end.
        if self.reference.is_none() { self.save() } else { Ok(()) }
    }
}
