/** Studies to pick from: the examples, and those that this browser remembers. */

import { useState } from "preact/hooks";
import { catalog, openStudy, type Study, study } from "../state";
import { gate } from "../state/opening";
import { forgetRecent, recentStudies } from "../state/storage";
import { closeDialog, counted, Dialog, Icon } from "../ui";

const GROUPS = [...new Set(catalog.examples.map(({ group }) => group))];
const WHEN = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export function titleOf(subject: Study): string {
  return (typeof subject.title === "string" && subject.title.trim()) || "Untitled study";
}

export function ExamplePicker() {
  const open = (name: string) => {
    const example = catalog.examples.find((candidate) => candidate.name === name);
    if (example) openStudy(example.study);
  };
  const current = gate.value ? undefined : catalog.examples.find((example) => example.study === study.value);
  return (
    <select
      class="examples"
      aria-label="Examples"
      value={current?.name ?? ""}
      onChange={(event) => open(event.currentTarget.value)}
    >
      <option value="" disabled>
        Examples
      </option>
      {GROUPS.map((group) => (
        <optgroup key={group} label={group}>
          {catalog.examples
            .filter((example) => example.group === group)
            .map(({ name, label }) => (
              <option key={name} value={name}>
                {label}
              </option>
            ))}
        </optgroup>
      ))}
    </select>
  );
}

export function RecentDialog() {
  const [recents, setRecents] = useState(recentStudies);
  const open = (subject: Study) => {
    closeDialog();
    openStudy(subject);
  };
  const forget = (key: string) => {
    forgetRecent(key);
    setRecents(recentStudies());
  };
  return (
    <Dialog title="Recent studies">
      {recents.length === 0 ? (
        <p class="empty">Studies that you edit or open will be listed here.</p>
      ) : (
        <table>
          <tbody>
            {recents.map(({ key, saved, viewed, study: subject }) => (
              <tr key={key}>
                <th scope="row">
                  <button type="button" class="link" onClick={() => open(subject)}>
                    {titleOf(subject)}
                  </button>
                  <p class="muted small">
                    {WHEN.format(saved)} · {counted(subject.buses.length, "bus", "buses")} ·{" "}
                    {counted(subject.elements.length, "part")}
                    {viewed && " · only viewed"}
                  </p>
                </th>
                <td class="num">
                  <button
                    type="button"
                    class="quiet"
                    aria-label={`Forget ${titleOf(subject)}`}
                    onClick={() => forget(key)}
                  >
                    <Icon name="close" />
                  </button>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <p class="help">
        They are kept in this browser only, and a browser may clear them. Save a file of any study that
        matters.
      </p>
    </Dialog>
  );
}
