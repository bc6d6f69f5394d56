/** Bringing in another study. The one that was open stays among the recent studies and in the history. */

import { batch, signal } from "@preact/signals";
import type { Study } from "../core/types";
import { call, type Finding } from "../engine/client";
import type { Link } from "../generated/api";
import { siteUrl } from "../offline";
import { bus, goTo, plantSection, type Step, scenario, selected } from "./selection";
import { replaceStudy } from "./study";

/** While the address holds a link that has not opened, no study is shown. */
export const gate = signal<{ state: "waiting" } | { state: "refused"; findings: Finding[] } | null>(null);

/** `viewed` marks a study from a link or a file, which gives way to edited ones among the recent studies. */
export function openStudy(next: Study, landing: Step = "verdict", viewed = false): void {
  batch(() => {
    replaceStudy(next, viewed);
    gate.value = null;
    bus.value = null;
    scenario.value = null;
    selected.value = null;
    plantSection.value = "equipment";
    goTo(landing);
  });
}

/** The address that reopens a study. Only the fragment in a saved copy that knows no site. */
export async function linkTo(subject: Study): Promise<string> {
  const { fragment } = await call<Link>("study.link", { study: subject });
  return siteUrl() + fragment;
}
