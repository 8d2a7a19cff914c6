//! Sharing between outputs. Mirror images have the same terms with other signs, so each is computed once.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::algebra::{Monomial, Poly, Rational};

use super::factor::{Factorer, Scaled, signed};
use super::graph::Id;

/// The search for pairs is cubic, so it is left out where an output has more parts than this.
const MOST_PARTS: usize = 150;

/// An output as a combination of parts, by their indices.
type Row = BTreeMap<usize, Rational>;

pub(super) fn lower(outputs: &[Poly], factorer: &mut Factorer) -> Vec<Id> {
    let (polys, mut rows) = parts(outputs);
    let mut parts: Vec<Scaled> = polys.iter().map(|poly| factorer.scaled(poly)).collect();
    let scaled = |(coefficient, value): &Scaled, number: &Rational| {
        (coefficient.scaled(&Monomial::ONE, number), *value)
    };

    // A part that several outputs use is multiplied by its coefficient once, not in each of them.
    for (index, part) in parts.iter_mut().enumerate() {
        let numbers: Vec<_> = rows.iter().filter_map(|row| row.get(&index)).map(Rational::abs).collect();
        if numbers.len() < 2 {
            continue;
        }
        let count = |number: &&Rational| numbers.iter().filter(|other| other == number).count();
        let commonest = numbers.iter().rev().max_by_key(count).unwrap_or(&numbers[0]);
        let scale = if signed(&part.0).0 { -commonest } else { commonest.clone() };
        *part = (Poly::one(), Some(factorer.sum(vec![scaled(part, &scale)])));
        rows.iter_mut().filter_map(|row| row.get_mut(&index)).for_each(|number| *number = &*number / &scale);
    }
    while let Some((first, second, ratio)) = commonest_pair(&rows) {
        let sum = factorer.sum(vec![parts[first].clone(), scaled(&parts[second], &ratio)]);
        for row in &mut rows {
            if let (Some(left), Some(right)) = (row.get(&first), row.get(&second))
                && left * &ratio == *right
            {
                row.insert(parts.len(), left.clone());
                row.retain(|&index, _| index != first && index != second);
            }
        }
        parts.push((Poly::one(), Some(sum)));
    }
    let output = |(row, output): (&Row, &Poly)| {
        let uniform = (output.filtered(Monomial::is_uniform), None);
        factorer
            .sum(row.iter().map(|(&index, number)| scaled(&parts[index], number)).chain([uniform]).collect())
    };
    rows.iter().zip(outputs).map(output).collect()
}

/// Gathers the terms whose coefficients are in the same proportion across the outputs.
fn parts(outputs: &[Poly]) -> (Vec<Poly>, Vec<Row>) {
    let mut columns = BTreeMap::<&Monomial, Vec<(usize, &Rational)>>::new();
    for (index, output) in outputs.iter().enumerate() {
        for (monomial, number) in output.terms().filter(|(monomial, _)| !monomial.is_uniform()) {
            columns.entry(monomial).or_default().push((index, number));
        }
    }
    let mut by_pattern = BTreeMap::<Vec<(usize, Rational)>, Poly>::new();
    for (monomial, column) in columns {
        let first = column[0].1;
        let pattern = column.iter().map(|&(index, number)| (index, number / first)).collect();
        by_pattern.entry(pattern).or_default().add_term(monomial.clone(), first.clone());
    }
    let mut rows = vec![Row::new(); outputs.len()];
    for (part, pattern) in by_pattern.keys().enumerate() {
        for (index, number) in pattern {
            rows[*index].insert(part, number.clone());
        }
    }
    (by_pattern.into_values().collect(), rows)
}

/// The `first + ratio * second` that the most outputs contain, if more than one does.
fn commonest_pair(rows: &[Row]) -> Option<(usize, usize, Rational)> {
    let mut counts = BTreeMap::<_, usize>::new();
    for row in rows.iter().filter(|row| row.len() <= MOST_PARTS) {
        for (&first, left) in row {
            for (&second, right) in row.range(first + 1..) {
                *counts.entry((first, second, right / left)).or_default() += 1;
            }
        }
    }
    let repeated = counts.into_iter().filter(|&(_, count)| count > 1);
    repeated
        .min_by_key(|((_, _, ratio), count)| (Reverse(*count), !ratio.abs().is_one()))
        .map(|(pair, _)| pair)
}
