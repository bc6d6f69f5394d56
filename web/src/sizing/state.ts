/** What is being sized, and the core's answers. It outlives the view, until another study is opened. */

import { batch, computed, effect, signal } from "@preact/signals";
import type { Part } from "../core/types";
import { call } from "../engine/client";
import { onAnotherStudy, type Trouble, troubleOf } from "../filter/task";
import type { SizingForms, SizingResult, SizingStart } from "../generated/api";
import { commit, type Json, stale, study } from "../state";
import { fieldsInUse, filled, toast } from "../ui";

export const forms = signal<SizingForms | null>(null);
export const methodName = signal("power-factor");
export const wantedBus = signal<string | null>(null);
export const replace = signal(true);
export const measured = signal<SizingStart | null>(null);
/** By method, a request that the user has changed. The others follow the study. */
const edited = signal<Record<string, Json>>({});
const answered = signal<{ to: Json; sizing: SizingResult | null } | null>(null);
export const trouble = signal<Trouble | null>(null);

export const method = computed(() => {
  const found = forms.value?.methods.find(({ name }) => name === methodName.value);
  return found && { ...found, parts: found.parts as unknown as Part[] };
});
export const isEdited = computed(() => methodName.value in edited.value);

export const request = computed<Json | null>(() => {
  if (!method.value) return null;
  const { name, parts } = method.value;
  const values = measured.value?.values ?? {};
  const known = fieldsInUse(parts, values).filter(({ key }) => key in values);
  const start = { method: name, ...Object.fromEntries(known.map(({ key }) => [key, values[key]])) };
  return edited.value[name] ?? filled(parts, start, false);
});

/** The last answer for this method. It is for the form as it stands only while `isCurrent`. */
export const sizing = computed(() =>
  answered.value?.to.method === methodName.value ? answered.value.sizing : null,
);
export const isCurrent = computed(() => answered.value?.to === request.value);

export function setRequest(next: Json): void {
  batch(() => {
    methodName.value = String(next.method);
    edited.value = { ...edited.value, [methodName.value]: next };
  });
}

export function followStudyAgain(): void {
  edited.value = {};
}

onAnotherStudy(() =>
  batch(() => {
    followStudyAgain();
    wantedBus.value = null;
    measured.value = null;
  }),
);

/** Asks the core, and heeds the answer only until the function that it returns is called. */
function ask<T>(name: string, args: unknown, heard: (value: T | null, why: Trouble | null) => void) {
  let wanted = true;
  call<T>(name, args).then(
    (value) => wanted && batch(() => heard(value, null)),
    (error) => wanted && batch(() => heard(null, troubleOf(error))),
  );
  return () => {
    wanted = false;
  };
}

function placing() {
  return { study: study.value, bus: wantedBus.value, replace: replace.value };
}

/** Keeps the answers following the study and the form until the function that it returns is called. */
export function watch(): () => void {
  const stops = [
    ask<SizingForms>("sizing.forms", {}, (value, why) => {
      forms.value ??= value;
      if (why) trouble.value = why;
    }),
    effect(() => {
      if (stale.value) return;
      return ask<SizingStart>("sizing.measure", placing(), (value) => {
        measured.value = value;
      });
    }),
    effect(() => {
      const to = request.value;
      if (!to) return;
      return ask<SizingResult>("sizing.size", { request: to }, (value, why) => {
        answered.value = { to, sizing: value };
        trouble.value = why;
      });
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

export async function putIntoStudy(): Promise<void> {
  const args = { ...placing(), request: request.value };
  try {
    const next = await call("sizing.add", args);
    if (study.peek() === args.study && (await commit(next))) toast("Put into the study. Undo takes it out.");
  } catch (error) {
    trouble.value = troubleOf(error);
  }
}
