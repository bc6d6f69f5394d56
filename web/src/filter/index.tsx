/** The Filter step: find a remedy and buy it, or design one by hand. */

import "./filter.css";
import "./bill.css";

export { BillOfMaterials, BillTable } from "./BillTable";
export { documents, hasPurchases } from "./billing";
export { Drift, drifts } from "./Drift";
export { FilterView } from "./FilterView";
export { findFilter } from "./finding";
export { OptimiseButton } from "./OptimiseButton";
