export type {
  BestDesign as BestSoFar,
  ConflictResult as Conflict,
  CornerResult as Corner,
  DesignResult as Design,
  LimitResult as LimitCheck,
  ObjectiveMap,
  SearchRange as Variable,
  VerificationResult as Verification,
} from "../generated/api";
