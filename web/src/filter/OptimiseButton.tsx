import type { BestDesign } from "../generated/api";
import { step, study } from "../state";
import { formatQuantity, Status } from "../ui";
import { indexUnit } from "./names";
import { optimise, search, searched, withheld } from "./optimise";
import { Runner } from "./Runner";
import { goalOf } from "./studies";
import { openTab, tab } from "./tabs";

/** What the user must not miss about the last search, from any step. */
function warning(): string | null {
  if (withheld.value) return "Result not applied";
  if (searched.value?.design?.feasible === false) return "No feasible design";
  return searched.value && !searched.value.design ? "Stopped early" : null;
}

export function OptimiseButton() {
  const best = search.progress.value?.best as BestDesign | null | undefined;
  const unit = indexUnit(goalOf(study.value)?.index ?? "");
  const explained = step.value === "filter" && tab.value === "problem";
  const toMention = search.progress.value || explained ? null : warning();
  const start = () => {
    // The sliders stay in view for whoever is using them; otherwise the Filter step opens on the outcome.
    if (step.peek() !== "filter" || tab.peek() !== "adjust") tab.value = "problem";
    void optimise();
  };
  return (
    <div class="row optimise no-print">
      <Runner task={search} label="Optimise" onStart={start} primary>
        {best &&
          (best.feasible ? `; best so far ${formatQuantity(best.value, unit)}` : "; none feasible yet")}
      </Runner>
      {toMention && (
        <button type="button" class="quiet small" onClick={() => openTab("problem")}>
          <Status is="warning">{toMention}: see why</Status>
        </button>
      )}
    </div>
  );
}
