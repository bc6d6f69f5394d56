/** The open measurement. The core keeps what it read; the files stay here in case it must read them again. */

import { batch, computed, signal } from "@preact/signals";
import { useEffect, useState } from "preact/hooks";
import { call, type Finding, InputFault } from "../engine/client";
import type { Calls, MeterReading, Question, Result } from "../generated/api";

export type Quantity = "current" | "voltage";
/** What is typed into fields, by the core's name for each. The core reads the numbers. */
export type Fields = Record<string, string | number | undefined>;

export const files = signal<File[]>([]);
export const answers = signal<Fields>({});
/** The role that the user gave to a column, by its number. */
export const roles = signal<Record<string, string>>({});
/** Every question that this file has raised, so that an answer can be changed. */
export const questions = signal<Question[]>([]);
export const reading = signal<(MeterReading & { token: number }) | null>(null);
export const busy = signal(false);

export const channel = signal(0);
export const selection = signal<Fields>({});
/** The user's word on a channel of which the file does not say what it is. */
export const declared = signal<Quantity | null>(null);
export const quantity = computed(
  () => (reading.value?.recording?.channels[channel.value]?.quantity as Quantity | null) ?? declared.value,
);

let lastToken = 0;

function findingsOf(error: unknown): Finding[] {
  if (error instanceof InputFault) return error.findings;
  const problem = error instanceof Error ? error.message : String(error);
  return [{ field: files.peek()[0]?.name ?? "Measurement", problem, remedy: "", value: null, at: [] }];
}

function send(token: number): Promise<MeterReading> {
  const options = { ...answers.peek(), columns: roles.peek() };
  const named = Object.fromEntries(files.peek().map((file) => [file.name, file]));
  return call("meters.read", { token, options }, named);
}

export async function read(): Promise<void> {
  const token = ++lastToken;
  const chosen = files.peek();
  busy.value = true;
  let result: MeterReading;
  try {
    const size = chosen.reduce((sum, file) => sum + file.size, 0);
    await call("meters.admit", { name: chosen[0]?.name ?? "", size });
    if (token !== lastToken) return;
    result = await send(token);
  } catch (error) {
    const findings = findingsOf(error);
    result = { recording: null, asked: null, findings, notes: [], questions: [], columns: [], roles: [] };
  }
  if (token === lastToken) accept({ ...result, token });
}

function accept(result: MeterReading & { token: number }): void {
  const raised = [...result.questions, ...(result.asked ? [result.asked] : [])];
  const isAnswered = ({ option }: Question) =>
    answers.peek()[option] !== undefined && !raised.some((question) => question.option === option);
  const name = reading.peek()?.recording?.channels[channel.peek()]?.name;
  const same = result.recording?.channels.findIndex((each) => each.name === name) ?? -1;
  batch(() => {
    questions.value = [...questions.peek().filter(isAnswered), ...raised];
    channel.value = same >= 0 ? same : (result.recording?.first_choice ?? 0);
    reading.value = result;
    busy.value = false;
  });
}

function start(chosen: File[]): void {
  batch(() => {
    files.value = chosen;
    answers.value = {};
    roles.value = {};
    questions.value = [];
    reading.value = null;
    selection.value = {};
    declared.value = null;
    busy.value = false;
  });
}

/** The halves of a COMTRADE record may arrive one after the other. */
function completes(held: File[], added: File[]): boolean {
  const names = [...held, ...added].map((file) => file.name.toLowerCase()).sort();
  return (
    held.length === 1 &&
    added.length === 1 &&
    names[0]?.replace(/\.cfg$/, ".dat") === names[1] &&
    names[0] !== names[1]
  );
}

export function openMeterFiles(added: File[]): void {
  if (added.length === 0) return;
  const held = files.peek();
  start(completes(held, added) ? [...held, ...added] : added);
  void read();
}

export function openText(text: string): void {
  if (text.trim()) openMeterFiles([new File([text], "Pasted table")]);
}

export function close(): void {
  lastToken++;
  start([]);
  call("meters.forget", {}).catch(() => {});
}

export function answer(option: string, value: string | number): void {
  answers.value = { ...answers.peek(), [option]: value };
  void read();
}

export function select(changes: Fields): void {
  selection.value = { ...selection.peek(), ...changes };
}

let rereading: Promise<unknown> | null = null;

/** Null means that the core no longer has the file, as after its worker was replaced. */
async function ask<Name extends keyof Calls>(name: Name, args: { token?: number }): Promise<Result<Name>> {
  const value = await call<Result<Name>>(name, args);
  if (value !== null || args.token !== lastToken) return value;
  rereading ??= send(lastToken).finally(() => {
    rereading = null;
  });
  await rereading;
  return call<Result<Name>>(name, args);
}

export interface Answer<T> {
  value: T | null;
  findings: Finding[];
  /** The value is still that of earlier arguments. */
  pending: boolean;
}

/** The arguments that name the open measurement, and the part of it that is chosen. */
export const chosenPart = () => ({
  token: reading.value?.token,
  selection: selection.value,
  quantity: declared.value,
});

/** The core's answer, asked again whenever the arguments change. */
export function useAnswer<Name extends keyof Calls>(name: Name, args: object | null): Answer<Result<Name>> {
  const key = args && JSON.stringify(args);
  const [last, setLast] = useState({
    key: null as string | null,
    value: null as Result<Name> | null,
    findings: [] as Finding[],
  });
  useEffect(() => {
    if (key === null) return;
    let wanted = true;
    ask(name, JSON.parse(key)).then(
      (value) => wanted && setLast({ key, value, findings: [] }),
      (error) => wanted && setLast({ key, value: null, findings: findingsOf(error) }),
    );
    return () => {
      wanted = false;
    };
  }, [name, key]);
  if (key === null) return { value: null, findings: [], pending: false };
  return { value: last.value, findings: last.findings, pending: last.key !== key || busy.value };
}
