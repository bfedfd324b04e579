// Brings in the types of every other entry point.
export * as Cwd from "perlio/Cwd";
export * as Basename from "perlio/File/Basename";
export * as Compare from "perlio/File/Compare";
export * as Copy from "perlio/File/Copy";
export * as Find from "perlio/File/Find";
export * as Path from "perlio/File/Path";
export * as Spec from "perlio/File/Spec";
export * as Temp from "perlio/File/Temp";
export * as GetoptLong from "perlio/Getopt/Long";
export * as GetoptStd from "perlio/Getopt/Std";
export * as POSIX from "perlio/POSIX";
export * as Open3 from "perlio/IPC/Open3";
export * as promises from "perlio/promises";
export * as Socket from "perlio/Socket";
