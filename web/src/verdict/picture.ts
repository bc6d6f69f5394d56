/** The operating state that the first screen draws: the worst one, until the user picks another. */

import { signal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import type { Picture, View } from "../core/types";
import { call } from "../engine/client";
import { shownIn } from "./shown";

export interface Pictured extends Picture {
  /** What goes before its indices, where it is one of the cases of the results. */
  prefix?: string;
}

const picked = signal<{ study: View["study"]; position: number } | null>(null);

export function pickState(view: View, position: number): void {
  picked.value = { study: view.study, position };
}

/** The position of the state that is asked for. A pick lasts until the view is solved again. */
export function askedState({ study, results }: View): number {
  return picked.value?.study === study ? picked.value.position : results.verdict.worst_state;
}

function ofTheView(view: View): Pictured {
  const { state, prefix, scenario } = shownIn(view);
  const position = view.results.states.findIndex((each) => each.is_as_entered && each.scenario === scenario);
  return { position, results: state, before: view.before, bus: view.bus, scan: view.scan, prefix };
}

/** The picture of a state. Until the core has drawn it, the last one, or that of the view's own case. */
export function usePicture(view: View, position: number): Pictured {
  const [answer, setAnswer] = useState<{ study: View["study"]; picture: Picture }>();
  const own = ofTheView(view);
  const isOwn = own.position === position || !view.results.verdict.complete;
  useEffect(() => {
    if (isOwn) return;
    let wanted = true;
    call("verdict.picture", { study: view.study, position }).then(
      (picture) => wanted && setAnswer({ study: view.study, picture }),
      // The view's own picture stays, under its own name.
      (error) => console.error(error),
    );
    return () => {
      wanted = false;
    };
  }, [view.study, position, isOwn]);
  return !isOwn && answer?.study === view.study ? answer.picture : own;
}
