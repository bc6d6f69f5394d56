export { isLoadList, isNetwork, showImport } from "./ImportDialog";
export { LoadTable } from "./LoadTable";
