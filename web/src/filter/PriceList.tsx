/** The user's own prices and parts, in from CSV and out again. */

import { signal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { call } from "../engine/client";
import { edit, study } from "../state";
import { counted, download, Icon, Notice } from "../ui";
import { TroubleNotice } from "./Runner";
import { adoptUnlessEdited, countAt } from "./studies";
import { onAnotherStudy, type Trouble, troubleOf } from "./task";

const outcome = signal<{ notes?: string[]; trouble?: Trouble }>({});

onAnotherStudy(() => {
  outcome.value = {};
});

async function attempt(work: () => Promise<string[] | undefined>): Promise<void> {
  try {
    outcome.value = { notes: await work() };
  } catch (error) {
    outcome.value = { trouble: troubleOf(error) };
  }
}

function read(file: File): Promise<void> {
  return attempt(async () => {
    const files = { [file.name]: file };
    const asked = study.peek();
    const priced = await call("bill.read_price_list", { study: asked }, files);
    const taken = await adoptUnlessEdited(priced.study, asked);
    return taken
      ? priced.notes
      : ["The study was edited meanwhile, so nothing was taken. Load the list again."];
  });
}

function save(): Promise<void> {
  return attempt(async () => {
    download("price-list.csv", await call("bill.price_list", { study: study.peek() }), "text/csv");
    return undefined;
  });
}

export function PriceList() {
  const input = useRef<HTMLInputElement>(null);
  const count = countAt(study.value, ["catalogue", "parts"]);
  const { notes, trouble } = outcome.value;
  const remove = () => {
    outcome.value = {};
    edit(["catalogue", "parts"], undefined);
  };
  return (
    <div class="stack price-list">
      <div class="row">
        <button type="button" class="small" onClick={() => input.current?.click()}>
          Load a price list
        </button>
        <button type="button" class="small" onClick={save}>
          <Icon name="download" /> {count > 0 ? "Price list as CSV" : "Price list to fill in"}
        </button>
        {count > 0 && (
          <button type="button" class="quiet small danger" onClick={remove}>
            Remove its {counted(count, "part")}
          </button>
        )}
        <input
          ref={input}
          type="file"
          hidden
          aria-label="Price list file"
          accept=".csv,.tsv,.txt"
          onChange={({ currentTarget }) => {
            const file = currentTarget.files?.[0];
            currentTarget.value = "";
            if (file) void read(file);
          }}
        />
      </div>
      <TroubleNotice trouble={trouble ?? null} />
      <div role="status">
        {notes && <Notice kind={notes.length > 1 ? "warning" : "success"}>{notes.join(" ")}</Notice>}
      </div>
    </div>
  );
}
