/** The remedies compared: the winner beside its best alternatives, and the rest folded away. */

import { useEffect } from "preact/hooks";
import { prepareLongJob } from "../engine/client";
import { Outdated, Runner, TroubleNotice } from "../filter/Runner";
import { PricesFold } from "../filter/settings";
import type { Found, Option } from "../generated/api";
import { goTo, study } from "../state";
import { plantSection } from "../state/selection";
import { counted, Notice } from "../ui";
import { finder, findFilter, found, foundIsCurrent, optionsOf } from "./finding";
import { OptionCard } from "./OptionCard";
import { DetunedBank, FurtherOptions, Remedies } from "./Request";

function Options({ options, found, label }: { options: Option[]; found: Found; label: string }) {
  return (
    <ol class="options" aria-label={label}>
      {options.map((option) => (
        <OptionCard key={option.key} option={option} found={found} />
      ))}
    </ol>
  );
}

function Folded({ title, options, found }: { title: string; options: Option[]; found: Found }) {
  if (options.length === 0) return null;
  return (
    <details class="settings">
      <summary>
        {title}: {counted(options.length, "option")}
      </summary>
      <Options options={options} found={found} label={title} />
    </details>
  );
}

function Grounds({ found }: { found: Found }) {
  const list = (lines: string[]) => (
    <ul>
      {lines.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
  return (
    <div class="grounds">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the focus. */}
      <section aria-label="Prices and assumptions" tabIndex={0}>
        {found.price_moves.length > 0 && (
          <>
            <h3>What would change the winner</h3>
            {list(found.price_moves.map(({ sentence }) => sentence))}
          </>
        )}
        <h3>Assumptions</h3>
        {list(found.assumptions)}
      </section>
    </div>
  );
}

function Comparison({ found }: { found: Found }) {
  const all = optionsOf(found);
  const leading = found.shortlist.flatMap((key) => all.filter((option) => option.key === key));
  const rest = all.filter((option) => !leading.includes(option));
  return (
    <>
      <div class="comparison">
        {leading.length > 0 ? (
          <Options options={leading} found={found} label="The best options" />
        ) : (
          <p class="empty">Nothing that complies has been found{found.complete ? "" : " so far"}.</p>
        )}
        <Grounds found={found} />
      </div>
      <Folded title="Also compliant" options={rest.filter(({ feasible }) => feasible)} found={found} />
      <Folded title="Tried, and failing" options={rest.filter(({ feasible }) => !feasible)} found={found} />
    </>
  );
}

function NoStandard() {
  const choose = () => {
    plantSection.value = "standard";
    goTo("plant");
  };
  return (
    <Notice>
      A recommendation needs a standard to meet, and this study has none.{" "}
      <button type="button" class="link" onClick={choose}>
        Choose a standard
      </button>
    </Notice>
  );
}

export function Find() {
  useEffect(prepareLongJob, []);
  const running = finder.progress.value !== null;
  const current = foundIsCurrent.value ? found.value : null;
  const judged = study.value.assessment !== undefined;
  const succeeded = current?.complete && current.kinds.some(({ feasible }) => feasible);
  return (
    <section class="card find">
      <h2 class="visually-hidden">Remedies compared</h2>
      {!judged && <NoStandard />}
      {judged && <Remedies />}
      {(judged || running) && (
        <div class="row request">
          <DetunedBank />
          <Runner task={finder} label="Find a filter" onStart={findFilter} primary={!current} />
        </div>
      )}
      {judged && <TroubleNotice trouble={finder.trouble.value} />}
      {!found.value && !running && (
        <p class="muted">
          Compares these remedies, alone and together, by what they cost to buy and to run. Each is solved
          against the plant's standard in every scenario, at light load and with the parts drifting.
        </p>
      )}
      <div role="status">
        {found.value && !current && (
          <Outdated>The study has changed since this search. Run it again.</Outdated>
        )}
        {current && !running && <Notice kind={succeeded ? "success" : "warning"}>{current.sentence}</Notice>}
      </div>
      {current && <Comparison found={current} />}
      <FurtherOptions />
      <PricesFold />
    </section>
  );
}
