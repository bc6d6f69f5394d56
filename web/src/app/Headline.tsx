import { signal } from "@preact/signals";
import { casePrefix, indexOwner, shownCase, view } from "../state";
import { describeIndex, formatPlain, Icon, IndexLabel, Status, Value } from "../ui";
import { checksOf, standing } from "../verdict/checks";

const unfolded = signal(false);

function nameOf(index: string): string {
  const label = describeIndex(index)?.label ?? index;
  const owner = indexOwner(index);
  return owner === undefined ? label : `${label}${index.startsWith("buses.") ? " at" : " of"} ${owner}`;
}

function Reading({ index }: { index: string }) {
  const check = shownCase.value ? checksOf(shownCase.value).find((each) => each.index === index) : undefined;
  return (
    <dd class={standing(check)} title={check && `Limit: ${formatPlain(check.limit_pct, 3)} %`}>
      {check && <Status is={check.passes && check.is_near ? "warning" : check.passes} compact />}
      <Value index={casePrefix.value + index} />
    </dd>
  );
}

/** The main figures, for the steps that do not show them otherwise. Folded, it shows the first few. */
export function Headline() {
  const shown = view.value;
  if (!shown) return null;
  return (
    <section class={`headline no-print ${unfolded.value ? "" : "folded"}`} aria-label="Main figures">
      {shown.scenario !== null && <p class="tag">Scenario: {shownCase.value?.name}</p>}
      <dl>
        {shown.headline.map((index) => (
          <div key={index}>
            <dt>
              <IndexLabel index={index}>{nameOf(index)}</IndexLabel>
            </dt>
            <Reading index={index} />
          </div>
        ))}
      </dl>
      <button
        type="button"
        class="quiet small"
        aria-label="All the figures"
        title="All the figures"
        aria-expanded={unfolded.value}
        onClick={() => {
          unfolded.value = !unfolded.value;
        }}
      >
        <Icon name="down" />
      </button>
    </section>
  );
}
