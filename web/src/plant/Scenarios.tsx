import { Card, Form, Icon, Term } from "../ui";
import { addScenario, type UsualScenario } from "./actions";
import { partsOf } from "./sections";

const USUAL: Record<UsualScenario, string> = {
  light_load: "Light load",
  weak_grid: "Weak grid",
  standby_generator: "Standby generator",
};

export function Scenarios() {
  const actions = (Object.keys(USUAL) as UsualScenario[]).map((kind) => (
    <button type="button" class="small" key={kind} onClick={() => addScenario(kind)}>
      <Icon name="add" /> {USUAL[kind]}
    </button>
  ));
  return (
    <Card title={<Term of="scenario">Scenarios</Term>} class="sheet" actions={actions}>
      <Form parts={partsOf("scenarios")} at={[]} />
    </Card>
  );
}
