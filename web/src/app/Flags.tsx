/** The attributes of <html> that styles and outside programs read. */

import { computed, effect } from "@preact/signals";
import { useLayoutEffect } from "preact/hooks";
import { boot } from "../engine/client";
import { fault, outdated, study } from "../state";
import { gate } from "../state/opening";
import { answered, beingJudged } from "../state/results";

const html = document.documentElement;
const pending = computed(() => (gate.value ? gate.value.state === "waiting" : !answered.value));

/** "Pending" and "loading" are set at once; their opposites wait for `Flags` to be drawn. */
export function watchFlags(): void {
  effect(() => {
    if (pending.value || beingJudged.value) html.dataset.results = "pending";
    if (gate.value?.state === "waiting") html.dataset.engine = "loading";
  });
  effect(() => {
    html.toggleAttribute("data-stale", outdated.value);
  });
  effect(() => {
    const title = gate.value ? "" : study.value.title;
    document.title = title ? `${title} · Quietbus` : "Quietbus";
  });
}

export function Flags() {
  const waiting = pending.value;
  const judging = beingJudged.value !== null;
  const broken = fault.value !== null && !gate.value;
  const { state } = boot.value;
  // Read so that an answer which follows its question within one frame is still drawn here.
  void [study.value, gate.value];
  useLayoutEffect(() => {
    if (!waiting && !judging) html.dataset.results = "drawn";
    if (state === "failed") html.dataset.engine = "failed";
    else if (html.dataset.engine === "ready") return;
    else if (waiting) html.dataset.engine = "loading";
    else html.dataset.engine = broken ? "failed" : "ready";
  });
  return null;
}
