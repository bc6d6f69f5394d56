export type { Study } from "../core/types";
export {
  catalog,
  choiceLabel,
  everyField,
  indexInfo,
  indexOwner,
  isFilter,
  studyField,
  typeLabel,
  typeOf,
  typesWhere,
} from "./catalog";
export { linkTo, openStudy } from "./opening";
export { getAt, isObject, type Json, type Path, setAt, valueAt } from "./paths";
export { casePrefix, commit, fault, findings, outdated, shownCase, stale, view } from "./results";
export { bus, editPart, goTo, revealed, type Step, scenario, selected, step } from "./selection";
export { change, edit, lineage, redo, study, undo } from "./study";
