/** The Filter step: find a remedy and buy it, or design one by hand. */

import "./filter.css";
import "./bill.css";

export { findFilter } from "../find";
export { documents, hasPurchases } from "./billing";
export { FilterView } from "./FilterView";
export { OptimiseButton } from "./OptimiseButton";
