/** Find and the cost front, which the Filter step shows. */

import "./find.css";

export { CostFront } from "./CostFront";
export { Find } from "./Find";
export { findFilter } from "./finding";
