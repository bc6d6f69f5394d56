/** A design set aside, to compare the next one with. */

import { computed, effect, signal } from "@preact/signals";
import type { Study, View } from "../core/types";
import { call } from "../engine/client";
import { commit, isFilter, shownCase, stale, study, view } from "../state";
import { shownIn } from "../verdict/shown";
import { filtersOf, plant, putFilters } from "./studies";
import { onAnotherStudy } from "./task";

interface Pin {
  study: Study;
  view: View;
}

export const pin = signal<Pin | null>(null);

export function unpin(): void {
  pin.value = null;
}

onAnotherStudy(unpin);

export function pinPresent(): void {
  const shown = view.peek();
  if (shown && !stale.peek()) pin.value = { study: study.peek(), view: shown };
}

export function restorePinned(): void {
  const pinned = pin.peek();
  if (!pinned) return;
  const filters = filtersOf(pinned.study);
  const now = study.peek();
  const kept = now.elements.filter((e) => !isFilter(e) || filters.some(({ id }) => id === e.id));
  const samePlant = plant(now) === plant(pinned.study);
  if (samePlant) void commit({ ...now, elements: pinned.study.elements });
  else void putFilters({ ...now, elements: kept }, filters);
}

const shownBus = computed(() => view.value?.bus);
const shownScenario = computed(() => view.value?.scenario ?? null);
const shownName = computed(() => shownCase.value?.name);

/** The pinned design at the bus and in the scenario that are shown, where it has them. */
export const pinnedView = computed(() => {
  const pinned = pin.value?.view;
  return pinned && pinned.bus === shownBus.value && shownIn(pinned).state.name === shownName.value
    ? pinned
    : null;
});

const pinnedStudy = computed(() => pin.value?.study);

effect(() => {
  const [subject, bus, scenario] = [pinnedStudy.value, shownBus.value, shownScenario.value];
  if (!subject || !bus || pinnedView.peek()) return;
  let wanted = true;
  call<View>("study.view", { study: subject, bus, scenario }).then(
    (answer) => {
      if (wanted) pin.value = { study: subject, view: answer };
    },
    // The pinned study has no such bus or scenario, and is not drawn.
    () => {},
  );
  return () => {
    wanted = false;
  };
});
