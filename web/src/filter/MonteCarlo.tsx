/** The probability that the filters comply as built, with their parts anywhere within tolerance. */

import type { Study } from "../core/types";
import type { MonteCarloResult } from "../generated/api";
import { study } from "../state";
import { Card, Figure } from "../ui";
import { Outdated, Runner, TroubleNotice } from "./Runner";
import { isOpen } from "./studies";
import { Task } from "./task";

const sampling = new Task<{ asked: Study; result: MonteCarloResult }>();

function sample(): void {
  const asked = study.peek();
  void sampling.start(async (steps) => {
    const outcome = await steps.run<MonteCarloResult>("order.monte_carlo", { study: asked });
    return outcome.done ? { asked, result: outcome.value } : null;
  });
}

function Result({ asked, result }: { asked: Study; result: MonteCarloResult }) {
  if (!isOpen(asked)) return <Outdated>The study has changed since this estimate.</Outdated>;
  return (
    <>
      <p class="objective">
        <strong>
          <Figure value={result.chance_pct} unit="%" decimals={1} />
        </strong>
      </p>
      <p>{result.sentence}</p>
      {result.failures.length > 0 && (
        <ul>
          {result.failures.map(({ label, share_pct }) => (
            <li key={label}>
              {label}: fails in <Figure value={share_pct} unit="%" decimals={1} /> of the samples
            </li>
          ))}
        </ul>
      )}
      <p class="help">{result.distribution}</p>
    </>
  );
}

export function MonteCarlo() {
  return (
    <Card title="Probability of compliance" class="monte-carlo">
      <p class="muted">Solves many banks whose parts are drawn at random within their tolerances.</p>
      <Runner task={sampling} label="Run a Monte Carlo" onStart={sample} />
      <TroubleNotice trouble={sampling.trouble.value} />
      <div class="stack" role="status">
        {sampling.result.value && <Result {...sampling.result.value} />}
      </div>
    </Card>
  );
}
