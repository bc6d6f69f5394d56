/** The title and the project's details, with the logo. */

import { edit, studyField } from "../state";
import { type FieldProps, Form, Frame, toast } from "../ui";
import { loadedLogo, logoFrom } from "./logo";

const HELP = "Kept small, in the study's file and in saved copies. Links leave it out.";

function LogoField(props: FieldProps) {
  const logo = loadedLogo.value?.src;
  async function choose(input: HTMLInputElement): Promise<void> {
    const file = input.files?.[0];
    if (!file) return;
    try {
      edit(props.at, await logoFrom(file));
    } catch {
      toast(`“${file.name}” cannot be read as a picture. Choose a PNG, JPEG or SVG file.`, "error");
    }
    input.value = "";
  }
  const help =
    props.value && !logo
      ? "The study's logo cannot be read as a PNG or JPEG picture, so it is not printed."
      : HELP;
  return (
    <Frame {...props} field={{ ...props.field, help }} wide>
      {(labelling) => (
        <div class="row logo-field">
          {logo && <img src={logo} alt="The logo in use" />}
          <input
            {...labelling}
            type="file"
            accept="image/*"
            onChange={(event) => choose(event.currentTarget)}
          />
          {props.value !== undefined && (
            <button type="button" class="small" onClick={() => edit(props.at, undefined)}>
              Remove the logo
            </button>
          )}
        </div>
      )}
    </Frame>
  );
}

export function ProjectForm() {
  return (
    <>
      <Form parts={[studyField("title")]} at={[]} />
      <Form parts={studyField("project").parts ?? []} at={["project"]} custom={{ logo: LogoField }} />
    </>
  );
}
