/** Offers to replace a typical six-pulse spectrum by the circuit that it stands for. */

import { call } from "../engine/client";
import { commit, stale, study } from "../state";
import { Notice, toast } from "../ui";

async function convert(ids: string[]): Promise<void> {
  const before = study.peek();
  try {
    const next = await call("drives.from_spectra", { study: before, ids });
    if (study.peek() === before && (await commit(next))) {
      toast("Now solved as a circuit. Check the values marked as assumed.");
    }
  } catch (error) {
    toast((error as Error).message, "error");
  }
}

export function ConvertToDrive({ id, all }: { id: string; all: string[] }) {
  if (!all.includes(id)) return null;
  return (
    <Notice>
      <p>
        A fixed spectrum does not respond to a line reactor, a filter or a resonance. A drive solved as a
        circuit does.
      </p>
      <div class="row">
        <button type="button" class="small" disabled={stale.value} onClick={() => convert([id])}>
          Turn into a drive
        </button>
        {all.length > 1 && (
          <button type="button" class="quiet small" disabled={stale.value} onClick={() => convert(all)}>
            Turn all {all.length} into drives
          </button>
        )}
      </div>
    </Notice>
  );
}
