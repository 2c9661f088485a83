//! Formats values as C's `printf` does. The numbers of a triple, a matrix or an array stand side by side.

use super::types::Type;

/// The most digits that a width or a precision asks for.
const MOST_DIGITS: usize = 255;

/// One number or string to be formatted.
pub enum Item<'a> {
    Int(i32),
    Float(f32),
    Text(&'a str),
}

/// One `%` of a format, with all up to its letter.
#[derive(Clone, Copy)]
struct Specifier<'a> {
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

enum Piece<'a> {
    Text(&'a str),
    Value(Specifier<'a>),
}

fn pieces(mut format: &str) -> Vec<Piece<'_>> {
    let number = |digits: &str| digits.trim_end_matches(char::is_alphabetic).parse().unwrap_or(0).min(MOST_DIGITS);
    let mut pieces = Vec::new();
    while let Some((before, after)) = format.split_once('%') {
        pieces.push(Piece::Text(before));
        if let Some(rest) = after.strip_prefix('%') {
            pieces.push(Piece::Text("%"));
            format = rest;
            continue;
        }
        let end = after.find(|letter| "cdefgimnopsuvxX".contains(letter)).unwrap_or(after.len());
        let sizes = after[..end].trim_start_matches(['-', '+', ' ', '0', '#']);
        pieces.push(Piece::Value(Specifier {
            flags: &after[..end - sizes.len()],
            width: number(sizes.split('.').next().unwrap_or_default()),
            precision: sizes.split_once('.').map(|(_, digits)| number(digits)),
            letter: after[end..].chars().next().unwrap_or('%'),
        }));
        format = after.get(end + 1..).unwrap_or_default();
    }
    pieces.push(Piece::Text(format));
    pieces
}

/// Says what is wrong if values of these `types` do not suit a format, as oslc would.
pub fn check(format: &str, types: &[&Type]) -> Result<(), String> {
    let letter = |piece| if let Piece::Value(specifier) = piece { Some(specifier.letter) } else { None };
    let letters: Vec<_> = pieces(format).into_iter().filter_map(letter).collect();
    if letters.len() != types.len() {
        return Err(format!("the format has {} places, and {} values follow", letters.len(), types.len()));
    }
    for (letter, r#type) in letters.into_iter().zip(types) {
        let allowed = match r#type.element() {
            Type::Int => "dioxX",
            Type::Text | Type::Closure => "s",
            Type::Float | Type::Triple(_) | Type::Matrix => "fgecmnpv",
            _ => "",
        };
        if !allowed.contains(letter) {
            return Err(format!("`%{letter}` cannot print a `{}`", r#type));
        }
    }
    Ok(())
}

/// Fills each place of a format with the items of one of `values`.
pub fn format(format: &str, values: &[Vec<Item>]) -> String {
    let mut values = values.iter();
    let text = |piece| match piece {
        Piece::Text(text) => text.to_owned(),
        Piece::Value(specifier) => {
            let words: Vec<_> = values.next().into_iter().flatten().map(|item| specifier.apply(item)).collect();
            words.join(" ")
        }
    };
    pieces(format).into_iter().map(text).collect()
}

impl Specifier<'_> {
    fn apply(self, item: &Item) -> String {
        // Write the digits, and the sign apart.
        let least = self.precision.unwrap_or(1);
        let (is_negative, digits) = match (item, self.letter) {
            (Item::Text(text), _) => (false, text.chars().take(self.precision.unwrap_or(usize::MAX)).collect()),
            (Item::Int(number), 'x') => (false, format!("{number:0least$x}")),
            (Item::Int(number), 'X') => (false, format!("{number:0least$X}")),
            (Item::Int(number), 'o') => (false, format!("{number:0least$o}")),
            (&Item::Int(number), _) => (number < 0, format!("{:0least$}", number.unsigned_abs())),
            (Item::Float(number), _) => (number.is_sign_negative(), self.float(number.abs())),
        };
        let has = |flag: char| self.flags.contains(flag);
        let sign = if is_negative {
            "-"
        } else if has('+') {
            "+"
        } else if has(' ') {
            " "
        } else {
            ""
        };

        // Pad to the width.
        let padding = |with: &str| with.repeat(self.width.saturating_sub(sign.len() + digits.len()));
        if has('-') {
            format!("{sign}{digits}{}", padding(" "))
        } else if has('0') {
            format!("{sign}{}{digits}", padding("0"))
        } else {
            format!("{}{sign}{digits}", padding(" "))
        }
    }

    fn float(self, size: f32) -> String {
        if !size.is_finite() {
            return size.to_string().to_lowercase();
        }
        let precision = self.precision.unwrap_or(6);
        let scientific = |decimals: usize| {
            let text = format!("{size:.decimals$e}");
            let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
            (mantissa.to_owned(), exponent.parse::<i32>().unwrap_or_default())
        };
        let trimmed = |digits: String| {
            if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.').to_owned() } else { digits }
        };
        match self.letter {
            'f' => format!("{size:.precision$}"),
            'e' => {
                let (mantissa, exponent) = scientific(precision);
                format!("{mantissa}e{exponent:+03}")
            }
            // `g` counts significant digits, and takes the shorter of the two forms.
            _ => {
                let decimals = precision.max(1) - 1;
                let (mantissa, exponent) = scientific(decimals);
                match (-4..=decimals as i32).contains(&exponent) {
                    true => trimmed(format!("{size:.*}", (decimals as i32 - exponent) as usize)),
                    false => format!("{}e{exponent:+03}", trimmed(mantissa)),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_out_as_in_c() {
        let ints = [7, -7, 255, 7].map(|number| vec![Item::Int(number)]);
        assert_eq!(format("%.3d|%05d|%X|%-+4d|%%", &ints), "007|-0007|FF|+7  |%");
        let floats = [0.5, 1e6, 1234.5, 1e-5, 100.0].map(|number| vec![Item::Float(number)]);
        assert_eq!(format("%5.2f|%g|%.1e|%g|%g", &floats), " 0.50|1e+06|1.2e+03|1e-05|100");
    }
}
