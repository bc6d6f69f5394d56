export { DriveDetails, DrivesCard } from "./DrivePanel";
