//! Lists of names in arguments, such as `a,"x, y"=0,b=!c`.

use super::input::decode;
use anyhow::{Result, anyhow};
use elco::Replacement;
use std::ffi::OsStr;

/// Each name, with what stands after its `=` if it has one. `None` if the list is ill formed.
pub fn assignments(list: &str) -> Option<Vec<(String, Option<Replacement>)>> {
    let (mut rest, mut found) = (list.trim_start(), Vec::new());
    while !rest.is_empty() {
        let (name, after) = split_name(rest)?;
        let (value, after) = match after.trim_start().strip_prefix('=') {
            Some(value) => {
                split_value(value.trim_start()).map(|(value, after)| (Some(value), after))?
            }
            None => (None, after),
        };
        found.push((name, value));
        rest = match after.trim_start() {
            "" => "",
            more => more.strip_prefix(',')?.trim_start(),
        };
    }
    Some(found)
}

/// The pairs of all `--map` options.
pub fn renamings(lists: &[impl AsRef<OsStr>]) -> Result<Vec<(String, Replacement)>> {
    let mut all = Vec::new();
    for list in lists.iter().map(|list| decode(list.as_ref())) {
        let whole = |pairs: Vec<(String, Option<_>)>| {
            pairs.into_iter().map(|(old, new)| Some((old, new?))).collect::<Option<Vec<_>>>()
        };
        all.extend(assignments(&list).and_then(whole).ok_or_else(|| {
            anyhow!("--map {list}: expected OLD=NEW with commas between, where NEW is a name, !name, 0 or 1")
        })?);
    }
    Ok(all)
}

fn split_value(text: &str) -> Option<(Replacement, &str)> {
    let operand = text.strip_prefix('!').map(str::trim_start);
    let bare = operand.unwrap_or(text);
    let (name, rest) = split_name(bare)?;
    let value = match &*name {
        "0" | "1" if !bare.starts_with('"') => {
            Replacement::Constant((name == "1") != operand.is_some())
        }
        _ if bare.starts_with('!') => return None,
        _ if operand.is_some() => Replacement::Negation(name),
        _ => Replacement::Proposition(name),
    };
    Some((value, rest))
}

fn split_name(text: &str) -> Option<(String, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (name, rest) = text.split_at(text.find([',', '=']).unwrap_or(text.len()));
        return (!name.is_empty()).then(|| (name.trim_end().into(), rest));
    };
    let (mut name, mut characters) = (String::new(), quoted.chars());
    loop {
        match characters.next()? {
            '"' => return Some((name, characters.as_str())),
            '\\' => name.push(characters.next()?),
            other => name.push(other),
        }
    }
}
