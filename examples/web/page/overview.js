// The length and the two ends of the number.

import { digits, element, figure, plural } from './format.js';
import { Stopped } from './runner.js';

const END_DIGITS = 20;
const PARTS = [['first', `${END_DIGITS}`], ['last', `${END_DIGITS}`], ['length', '']];

/** Resolves to what can be known of `{ first, last, length }`, with the base and the sign. */
export async function survey(runner, number) {
  try {
    const { plan: { base }, reply: { negative, length, windows: [first, last] } } = await runner.run([...number, ...PARTS]);
    return { base, negative, length, first, last };
  } catch (failure) {
    if (failure instanceof Stopped || failure.line) throw failure;
    return surveyInParts(runner, number, failure);
  }
}

/** A tall tower has last digits, but no length that could be written down. */
async function surveyInParts(runner, number, failure) {
  const known = {};
  for (const part of PARTS) {
    try {
      const { plan: { base }, reply: { negative, length, windows } } = await runner.run([...number, part]);
      Object.assign(known, { base, negative, [part[0]]: length ?? windows[0] });
    } catch (error) {
      if (error instanceof Stopped) throw error;
    }
  }
  if (!known.base) throw failure;
  return { ...known, gap: failure.message };
}

export function overview({ base, negative, length, first, last, gap }) {
  const traits = `${base === 10n ? '' : ` in base ${base}`}${negative ? ', negative' : ''}`;
  const heading = length
    ? figure('', length, ` ${plural(length, 'digit')}${traits}`)
    : element('p', 'figure', element('strong', '', 'Too long to count'), traits);
  const ends = element('p', 'ends');
  const sign = negative ? '−' : '';
  if (first && length && BigInt(length) <= END_DIGITS) {
    ends.append(element('span', '', sign, digits(first, base)));
  } else {
    ends.append(element('span', '', ...(first ? [sign, digits(first, base), ' …'] : [])));
    ends.append(element('span', '', ...(last ? ['… ', digits(last, base)] : [])));
  }
  return [heading, ends, gap ? element('p', 'note', gap) : ''];
}
