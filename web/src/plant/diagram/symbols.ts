/** An element's symbol: the core's path for its type, with the connections that its fields ask for. */

import type { StudyElement } from "../../core/types";
import { typeOf } from "../../state";
import { fieldValue, isTie } from "../describe";

const star = (y: number, arm: number) =>
  `M0 ${y}v${-arm}M0 ${y}l${-0.87 * arm} ${arm / 2}M0 ${y}l${0.87 * arm} ${arm / 2}`;
const delta = (y: number, arm: number) => `M0 ${y - arm}l${0.87 * arm} ${1.5 * arm}h${-1.74 * arm}z`;
const zigzag = (y: number) => `M0 ${y}v-3l2.6-1.5M0 ${y}l-2.6 1.5l-2.6-1.5M0 ${y}l2.6 1.5v3`;
const earthedNeutral = (y: number) => `M0 ${y}H-17v5m-4.5 0h9m-7 2.5h5m-3.5 2.5h2`;

/** By `connection`, from the end of a bank's symbol. */
const STAR_POINTS = new Map([
  ["grounded_wye", "M0 35V40M-7 40h14M-4.5 43.5h9M-2 47h4"],
  ["wye", `M0 35V39${star(41, 9)}M0 39.5a1.5 1.5 0 1 0 0.01 0z`],
  ["delta", delta(42, 7)],
]);

function winding(letters: string, y: number): string {
  const shape = letters[0] === "D" ? delta(y, 5) : letters[0] === "Z" ? zigzag(y) : star(y, 5);
  return shape + (letters[1] === "N" ? earthedNeutral(y) : "");
}

function windings(vectorGroup: unknown, reversed: boolean): string {
  const [, from, to] = /^([A-Z]+)([a-z]+)\d/.exec(String(vectorGroup)) ?? [];
  if (!from || !to) return "";
  return winding(reversed ? to.toUpperCase() : from, 9) + winding(reversed ? from : to.toUpperCase(), 32);
}

/** A tie is its breaker, which is filled when it is closed. */
export const BREAKER = "M-6 14h12v12h-12z";
export const TIE = `M0 0V14${BREAKER}M0 26V40`;

/** 40 units tall from (0, 0) downward, and a star point 7 more. `reversed` has the `to` end at the top. */
export function symbolOf(element: StudyElement, reversed = false): string {
  if (isTie(element)) return TIE;
  const { symbol, variants, has_star_point } = typeOf(element);
  const variant = variants.find(({ when }) =>
    Object.entries(when).every(([key, is]) => (is === true ? key in element : element[key] === is)),
  );
  const ending = has_star_point ? STAR_POINTS.get(String(fieldValue(element, "connection"))) : "";
  return (
    (variant?.symbol ?? symbol) + (ending ?? "") + windings(fieldValue(element, "vector_group"), reversed)
  );
}

/** A source above its bus, with its lead below it. */
export function supplySymbolOf(element: StudyElement): string {
  return symbolOf(element).replace(/^M0 0V7/, "M0 33V40");
}
