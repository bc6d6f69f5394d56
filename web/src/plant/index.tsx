/** The Plant step: everything in a study but its design problem. */

import type { Part } from "../core/types";
import { LoadTable } from "../intake";
import { ProjectForm } from "../report/ProjectForm";
import { catalog, everyField, findings, lineage, stale, study, view } from "../state";
import { type PlantSection, plantSection } from "../state/selection";
import { Card, Form, Notice, Segmented, Status } from "../ui";
import { Diagram } from "./diagram/Diagram";
import { PartEditor } from "./PartEditor";
import { PartList } from "./PartList";
import { Scenarios } from "./Scenarios";
import { partsOf, sectionOf } from "./sections";
import "./plant.css";

const ELSEWHERE = everyField(catalog.study)
  .map(({ key }) => key)
  .filter((key) => sectionOf(key) !== "standard");

function Equipment() {
  return (
    <div class="equipment">
      <Diagram />
      <PartEditor />
      <PartList />
    </div>
  );
}

function Standard() {
  const parts = partsOf("standard");
  const isAssessment = (part: Part) => part.kind === "field" && part.key === "assessment";
  // Only a design replaces banks.
  const unused = study.value.replaced === undefined ? ["replaced"] : [];
  const basis = stale.value ? undefined : view.value?.results.assessment?.basis;
  return (
    <div class="columns">
      <Card title="Limits">
        <Form parts={parts.filter(isAssessment)} at={[]} />
        {basis && <Notice>{basis}</Notice>}
      </Card>
      <Card title="Calculation">
        <Form parts={parts} at={[]} omit={[...ELSEWHERE, "assessment", ...unused]} strays />
      </Card>
    </div>
  );
}

function Project() {
  return (
    <Card title="Project details" class="sheet">
      <ProjectForm />
    </Card>
  );
}

const SECTIONS = {
  equipment: Equipment,
  loads: LoadTable,
  standard: Standard,
  scenarios: Scenarios,
  project: Project,
};
const NAMES = {
  equipment: "Equipment",
  loads: "Loads",
  standard: "Standard",
  scenarios: "Scenarios",
  project: "Project",
};

function Sections() {
  const wrong = new Set(findings.value.map(({ at }) => sectionOf(at[0])));
  const { scenarios } = study.value;
  const options = (Object.keys(NAMES) as PlantSection[]).map((value) => ({
    value,
    label: (
      <>
        {NAMES[value]}
        {value === "scenarios" && Array.isArray(scenarios) && ` (${scenarios.length})`}
        {wrong.has(value) && <Status is="warning" compact />}
      </>
    ),
  }));
  const open = (section: PlantSection) => {
    plantSection.value = section;
  };
  return <Segmented label="Part of the study" options={options} value={plantSection.value} onChange={open} />;
}

export function PlantView() {
  const Section = SECTIONS[plantSection.value];
  return (
    <div class="stack plant">
      <div class="row">
        <Sections />
      </div>
      <Section key={lineage.value} />
    </div>
  );
}
