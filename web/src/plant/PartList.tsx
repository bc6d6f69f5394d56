import { useState } from "preact/hooks";
import type { StudyElement } from "../core/types";
import { outdated, study } from "../state";
import type { Selection } from "../state/selection";
import { Card, Icon, Status, TableScroll } from "../ui";
import { doubtful, editing, faulty, remove, switchElement } from "./actions";
import { kindOf, ratings, solvedRating, withUnit } from "./describe";
import { choose } from "./PartEditor";

const PAGE = 40;
const SEARCH_FROM = 12;

interface Entry extends Selection {
  id: string;
  kind: string;
  where: string;
  rating: () => string;
  element?: StudyElement;
}

function entries(): Entry[] {
  const { buses, elements } = study.value;
  return [
    ...elements.map((element, position) => ({
      list: "elements" as const,
      position,
      id: String(element.id),
      kind: kindOf(element),
      where: String(element.bus ?? `${element.from} → ${element.to}`),
      rating: () => ((!outdated.value && solvedRating(element)) || ratings(element)).slice(0, 3).join(", "),
      element,
    })),
    ...buses.map(({ id, kv }, position) => ({
      list: "buses" as const,
      position,
      id: String(id),
      kind: "Bus",
      where: "",
      rating: () => withUnit(kv, "kV"),
    })),
  ];
}

function Row({ list, position, id, kind, where, rating, element }: Entry) {
  const chosen = editing.value?.list === list && editing.value.position === position;
  const on = element?.in_service !== false;
  return (
    <tr class={chosen ? "selected" : undefined}>
      <td>
        {element && (
          <input
            type="checkbox"
            aria-label={`${id} in service`}
            checked={on}
            onChange={() => switchElement(position, !on)}
          />
        )}
      </td>
      <th scope="row">
        <button type="button" class="link" aria-current={chosen} onClick={() => choose({ list, position })}>
          {id}
        </button>{" "}
        {[faulty, doubtful].some((parts) => parts.value.has(`${list} ${position}`)) && (
          <Status is="warning" compact />
        )}
      </th>
      <td class="roomy">{kind}</td>
      <td class="roomy">{where}</td>
      <td>
        {rating()}{" "}
        {Array.isArray(element?.assumed) && element.assumed.length > 0 && (
          <span class="tag assumed">{element.assumed.length} assumed</span>
        )}
      </td>
      <td class="num">
        <button
          type="button"
          class="quiet small"
          aria-label={`Remove ${id}`}
          onClick={() => remove({ list, position })}
        >
          <Icon name="close" />
        </button>
      </td>
    </tr>
  );
}

export function PartList() {
  const [query, setQuery] = useState("");
  const [shown, setShown] = useState(PAGE);
  const all = entries();
  const wanted = query.trim().toLowerCase();
  const found = all.filter(({ id, kind, where }) => `${id} ${kind} ${where}`.toLowerCase().includes(wanted));
  const search = (all.length > SEARCH_FROM || query !== "") && (
    <input
      type="search"
      aria-label="Find a part"
      placeholder="Name, type or bus"
      value={query}
      onInput={(event) => setQuery(event.currentTarget.value)}
    />
  );
  return (
    <Card title="Parts and buses" class="part-list" actions={search}>
      <TableScroll label="Parts and buses">
        <table>
          <thead>
            <tr>
              <th>On</th>
              <th>Name</th>
              <th class="roomy">Type</th>
              <th class="roomy">Bus</th>
              <th>Rating</th>
              <td />
            </tr>
          </thead>
          <tbody>
            {found.slice(0, shown).map((entry) => (
              <Row key={`${entry.list} ${entry.position}`} {...entry} />
            ))}
          </tbody>
        </table>
      </TableScroll>
      {found.length === 0 && <p class="empty">Nothing matches.</p>}
      {found.length > shown && (
        <button type="button" onClick={() => setShown(shown + PAGE * 4)}>
          Show more ({found.length - shown} left)
        </button>
      )}
    </Card>
  );
}
