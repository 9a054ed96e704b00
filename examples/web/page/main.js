// Joins the forms, the address and the two runners: one for the overview, one for the question.

import { answer } from './answer.js';
import { addressOf, flagsOf, numberOf, questionOf, valueOf } from './flags.js';
import { fill, moveWindow, numberForm, questionForm, readNumber, readQuestion, showFields } from './forms.js';
import { overview, survey } from './overview.js';
import { Runner } from './runner.js';
import { Strip } from './strip.js';

/** What a visitor sees who comes with no question. */
const WELCOME = '?n=3%5E(10%5E7)&middle=50';
const TYPING_MILLISECONDS = 300;

const byId = (id) => document.getElementById(id);
const overviewRunner = new Runner(byId('overview-status'));
const questionRunner = new Runner(byId('question-status'));
const strip = new Strip((place, position) => {
  moveWindow(place, position);
  ask();
});

/** The number that the overview shows or is working on, as an address. */
let surveyed;
let typing;

async function showOverview(number) {
  const text = valueOf(number, 'n') ?? '';
  if (addressOf(number) === surveyed) return;
  surveyed = addressOf(number);
  overviewRunner.reset();
  byId('overview').replaceChildren();
  strip.setLength();
  if (!text.trim()) return;
  try {
    const known = await survey(overviewRunner, number);
    byId('overview').replaceChildren(...overview(known));
    strip.setLength(known.length);
  } catch (failure) {
    overviewRunner.showFailure(failure, text);
    // After a cancel, Enter tries again.
    if (addressOf(number) === surveyed) surveyed = undefined;
  }
}

async function showAnswer(flags) {
  questionRunner.reset();
  byId('answer').replaceChildren();
  strip.setWindow();
  if (questionOf(flags).length === 0) return;
  try {
    const outcome = await questionRunner.run(flags, (plan) => strip.setWindow(plan.windows[0]));
    byId('answer').replaceChildren(...answer(flags, outcome));
  } catch (failure) {
    // The overview shows a fault in the number's text, unless there is no text.
    const text = valueOf(flags, 'n') ?? '';
    if (!failure.line || !text.trim()) questionRunner.showFailure(failure, text);
  }
}

function show(flags) {
  clearTimeout(typing);
  showOverview(numberOf(flags));
  showAnswer(flags);
}

/** Each question is a step in the browser's history, and what is only typed is not. */
function go(flags) {
  const isSamePage = questionOf(flagsOf(location.search)).length === 0 || addressOf(flags) === location.search;
  history[isSamePage ? 'replaceState' : 'pushState'](null, '', addressOf(flags));
  show(flags);
}

function ask() {
  go([...readNumber(), ...readQuestion()]);
}

function openAddress() {
  const flags = flagsOf(location.search);
  const shown = flags.length > 0 ? flags : flagsOf(WELCOME);
  fill(shown);
  show(shown);
}

numberForm.oninput = () => {
  // An answer must not stay under a number that it is not about.
  showAnswer([]);
  clearTimeout(typing);
  typing = setTimeout(() => go(readNumber()), TYPING_MILLISECONDS);
};
numberForm.onkeydown = (event) => {
  if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  go(readNumber());
};
questionForm.onchange = showFields;
questionForm.onsubmit = (event) => {
  event.preventDefault();
  ask();
};
byId('famous').onclick = (event) => {
  const link = event.target.closest('a');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const flags = flagsOf(link.search);
  fill(flags);
  go(flags);
};
onpopstate = openAddress;
openAddress();
