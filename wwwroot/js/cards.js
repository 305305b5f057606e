import { all } from "./dom.js";

/** @param {HTMLElement} card */
export const keyOf = (card) => Number(card.dataset.key);

/** @param {HTMLElement} card */
export const isAcked = (card) => card.hasAttribute("data-acked");

/** The cards that the list holds at present, in order. */
export const cards = () => all(".bb-list .bb-card");

/** The top of the part of the window that the bar does not cover. */
export const viewTop = () => document.querySelector(".bb-bar")?.getBoundingClientRect().bottom ?? 0;

/** @param {HTMLElement} element */
export function isOnScreen(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > viewTop() + 1 && top < innerHeight;
}

/**
 * Shows a mark on the cards that it names.
 * @param {import("./marks.js").Mark} mark
 */
export function paint({ keys, acked, starred, pin }, among = cards()) {
  const named = new Set(keys);
  for (const card of among.filter((card) => named.has(keyOf(card)))) {
    /** @param {string} action @param {boolean} on */
    const press = (action, on) => card.querySelector(`[data-do=${action}]`)?.setAttribute("aria-pressed", String(on));
    if (acked !== undefined) press("ack", card.toggleAttribute("data-acked", acked));
    if (starred !== undefined) press("star", card.toggleAttribute("data-starred", starred));
    if (pin !== undefined) {
      press("pin", card.toggleAttribute("data-pin", pin !== "none"));
      if (pin !== "none") card.dataset.pin = pin;
    }
  }
}

/**
 * What a card folds away: a warning's body, a long article, pictures.
 * @param {HTMLElement} card
 */
export const foldsOf = (card) => all(".bb-fold, .bb-article", card).filter((fold) => fold instanceof HTMLDetailsElement);
