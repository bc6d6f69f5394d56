import type { ComponentType } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { FilterView } from "../filter";
import { MeasureView } from "../measure";
import { PlantView } from "../plant";
import { ReportView } from "../report";
import { outdated, type Step, step, study } from "../state";
import { gate } from "../state/opening";
import { Notice } from "../ui";
import { DialogHost } from "../ui/Dialog";
import { Toasts } from "../ui/toast";
import { VerdictView } from "../verdict";
import { Banners, BootProgress } from "./Banners";
import { Flags } from "./Flags";
import { Footer } from "./Footer";
import { dragging } from "./files";
import { Header } from "./Header";
import { Headline } from "./Headline";
import { titleOf } from "./Library";
import { Onward, STEP_NAMES } from "./Steps";
import { LinkGate } from "./sharing";
import { VerdictBar } from "./VerdictBar";
import "./app.css";

const VIEWS: Record<Step, ComponentType> = {
  plant: PlantView,
  verdict: VerdictView,
  filter: FilterView,
  report: ReportView,
  measure: MeasureView,
};

function Title() {
  return (
    <h1 class={step.value === "report" || step.value === "filter" ? "visually-hidden no-print" : "no-print"}>
      <span class="visually-hidden">{STEP_NAMES[step.value]}: </span>
      {titleOf(study.value)}
    </h1>
  );
}

/** Tries a view again once the study has changed. */
function Broken({ error, retry }: { error: Error; retry(): void }) {
  useEffect(() => {
    const broken = study.peek();
    return study.subscribe((now) => now !== broken && retry());
  }, [retry]);
  return (
    <Notice kind="error">
      This step could not be drawn ({error.message}). Your study is kept: undo the last change, or save it
      from the File menu.
    </Notice>
  );
}

function StepView({ of }: { of: Step }) {
  const [error, retry] = useErrorBoundary((thrown) => console.error(thrown));
  if (error) return <Broken error={error as Error} retry={retry} />;
  const View = VIEWS[of];
  const onlyResults = of === "verdict" || of === "report";
  return (
    <>
      {!onlyResults && of !== "filter" && <Headline />}
      <div class={onlyResults ? "results" : undefined}>
        <View />
      </div>
    </>
  );
}

function StaleOnPaper() {
  if (!outdated.value) return null;
  return (
    <p class="print-only">
      <strong>Out of date: these results do not match the study as it now stands.</strong>
    </p>
  );
}

export function App() {
  return (
    <>
      <button type="button" class="skip no-print" onClick={() => document.querySelector("main")?.focus()}>
        Skip to the content
      </button>
      <Header />
      {!gate.value && <VerdictBar />}
      <main class="band" tabIndex={-1}>
        <Banners />
        {gate.value ? (
          <LinkGate />
        ) : (
          <>
            <Title />
            <StaleOnPaper />
            <StepView key={step.value} of={step.value} />
            <Onward />
          </>
        )}
      </main>
      <Footer />
      {dragging.value && <div class="drop-target no-print">Drop a study, a load list or a meter's file</div>}
      <BootProgress />
      <DialogHost />
      <Toasts />
      <Flags />
    </>
  );
}
