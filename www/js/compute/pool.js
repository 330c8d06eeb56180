// Deals out the tasks of every open computation to a pool of workers.

import { wakefulness } from "../surroundings.js";
import { Thread, barred } from "./thread.js";

/** @typedef {import("./computation.js").Computation} Computation */
/** @typedef {{thread: Thread, held: {owner: Computation, task: Float64Array}[], heard: number, recalled: number}} Hand */

/** A worker holds a second task, so that it never waits for the page to finish drawing. */
const HELD = 2;

/** @type {Set<Computation>} */
const open = new Set();
/** @type {Hand[]} */
let hands = [];
/** A working worker speaks many times a second. One that is silent for this long is taken for dead. */
let patience = 4000;
let watchdog = 0;
/** One hard case can take seconds. A worker that has not let go of unwanted work after this long is replaced. */
const LETTING_GO = 400;

function hire() {
  /** @type {Hand} */
  const hand = {
    thread: new Thread(
      (message) => hear(hand, message),
      () => lose(hand),
    ),
    held: [],
    heard: 0,
    recalled: 0,
  };
  hands.push(hand);
  return hand;
}

/**
 * @param {Hand} hand
 * @param {{owner: number, task: Float64Array, piece?: Uint8Array, spent: number, progress: number, isMidCase?: boolean}} message
 */
function hear(hand, { owner, task, piece, spent, progress, isMidCase }) {
  hand.heard = performance.now();
  // In the middle of a case a worker speaks, but cannot hear that its work is no longer wanted.
  if (!isMidCase) {
    clearTimeout(hand.recalled);
    hand.recalled = 0;
  }
  const held = hand.held.find((one) => one.owner.id === owner && one.task[0] === task[0] && one.task[2] === task[2]);
  if (!held) return;
  if (!piece) return held.owner.advance(held.task, progress);
  hand.held = hand.held.filter((other) => other !== held);
  held.owner.accept(held.task, piece, spent);
  deal();
}

/**
 * Gives a worker's tasks to the others.
 * @param {Hand} hand
 * @param {boolean} died false if it was only busy with work that is no longer wanted
 */
function lose(hand, died = true) {
  clearTimeout(hand.recalled);
  hand.thread.stop();
  hands = hands.filter((other) => other !== hand);
  hand.held.forEach(({ owner, task }, i) => owner.redo(task, died && i === 0));
  deal();
}

function checkHands() {
  for (const hand of hands.filter(
    ({ held, thread, heard }) => held.length && thread.ready && performance.now() - heard > patience,
  )) {
    // It may only have been slow, so the next one gets longer.
    patience *= 2;
    lose(hand);
  }
  watchdog = hands.some(({ held }) => held.length) ? setTimeout(checkHands, 1000) : 0;
}

export function deal() {
  const size = barred ? 1 : Math.min(16, navigator.hardwareConcurrency || 2);
  const turn = [...open].filter(({ urgent }) => urgent || wakefulness.awake).sort((a, b) => b.priority - a.priority);
  for (const owner of turn) {
    for (;;) {
      const idlest = hands.slice(0, size).sort((a, b) => a.held.length - b.held.length)[0];
      const hiring = hands.length < size && idlest?.held.length !== 0;
      if (!hiring && idlest.held.length >= HELD) return;
      // A long task waits for a worker that is free, and does not queue behind another.
      const task = hiring || !idlest.held.length || owner.quick ? owner.next() : undefined;
      if (!task) break;
      const hand = hiring ? hire() : idlest;
      if (!hand.held.length) hand.heard = performance.now();
      hand.held.push({ owner, task });
      hand.thread.send({ owner: owner.id, link: owner.link, task });
      watchdog ||= setTimeout(checkHands, 1000);
    }
  }
}

/** @param {Computation} owner */
function recall(owner) {
  for (const hand of hands) {
    if (hand.held[0]?.owner === owner && hand.thread.ready && !barred)
      hand.recalled ||= setTimeout(() => lose(hand, false), LETTING_GO);
    for (const { task } of hand.held.filter((held) => held.owner === owner)) owner.redo(task, false);
    hand.held = hand.held.filter((held) => held.owner !== owner);
    hand.thread.send({ drop: owner.id });
  }
}

/** @param {Computation} computation */
export function enter(computation) {
  open.add(computation);
  queueMicrotask(deal);
}

/** @param {Computation} computation */
export function leave(computation) {
  if (!open.delete(computation)) return;
  recall(computation);
  queueMicrotask(deal);
}

wakefulness.addEventListener("change", () => {
  for (const owner of open) if (!wakefulness.awake && !owner.urgent) recall(owner);
  deal();
});
