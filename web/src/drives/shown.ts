import { useEffect, useRef, useState } from "preact/hooks";
import { call } from "../engine/client";
import type { DrivesShown } from "../generated/api";
import { lineage, type Study, scenario, study } from "../state";

interface Question {
  study: Study;
  id: string | null;
  scenario: number | null;
}

/** The core's last answer about a drive, or with null about the first. One question is in flight at most. */
export function useDrives(id: string | null): DrivesShown | null {
  const subject = `${lineage.value} ${id}`;
  const [last, setLast] = useState<{ subject: string; answer: DrivesShown } | null>(null);
  const queue = useRef<{ next?: [string, Question]; busy?: boolean }>({}).current;
  const question = { study: study.value, id, scenario: scenario.value };

  async function catchUp(): Promise<void> {
    queue.busy = true;
    while (queue.next) {
      const [about, asked] = queue.next;
      queue.next = undefined;
      // A study with errors keeps its last picture: the page shows the errors, and marks results as old.
      const answer = await call("drives.shown", asked).catch(() => null);
      if (answer) setLast({ subject: about, answer });
    }
    queue.busy = false;
  }

  useEffect(() => {
    queue.next = [subject, question];
    if (!queue.busy) catchUp();
  }, [question.study, question.scenario, subject]);
  return last?.subject === subject ? last.answer : null;
}
