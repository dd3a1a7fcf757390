"""A process FMEA in the seven-step layout. Its texts are made up."""

from tests.worksheets.sheets import rows_of, xlsx

TITLE = rows_of("""
    Process FMEA
    Company|Örnek Pompa|Customer|A boiler maker|PFMEA ID|PF-7|Model year/Program|2029 K2
    |STRUCTURE (STEP 2)|||FUNCTIONS (STEP 3)|||FAILURES (STEP 4)||||RISK ANALYSIS (STEP 5)
""")
HEADER = [
    "No",
    "1. Process Item",
    "2. Process Step",
    "3. Work Element (4M)",
    "1. Function of the Process Item",
    "2. Function of the Process Step and Product Characteristic",
    "3. Function of the Work Element",
    "1. Failure Effects",
    "Severity (S)",
    "2. Failure Mode of the Process Step",
    "3. Failure Cause of the Work Element",
    "Current Prevention Control",
    "Occurrence (O)",
    "Current Detection Control",
    "Detection (D)",
    "AP",
    "Special Characteristics",
    "Prevention Action",
    "Detection Action",
    "Responsible Person",
    "Target Completion Date",
    "Status",
]
# Step, function, symbol, failure mode, effects, severity; then each cause on a line of its own.
FAILURES = [
    (
        ("OP10 Fit the seal", "Seat the seal at 4.0 ±0.2 mm", "SC", "Seal sits too high"),
        ("Plant: rework (4); User: the pump drips (7)", "7"),
        "Machine|Hold the stroke|Stop is worn|Stop changed monthly|4|Stroke is logged|3",
        "Man|Lay the seal in flat|Seal laid in askew|Guide ring|5|Looked at|7"
        "|Add a centring cone|Add a camera|Line engineer|2029-03-01|Open",
    ),
    (
        ("OP10 Fit the seal", "Seat the seal at 4.0 ±0.2 mm", "", "Seal is cut"),
        ("User: the pump leaks (8)", "8"),
        "Material|Come without burrs|Burr in the bore|Supplier deburrs|3|Leak test|2",
    ),
    (
        ("OP20 Bolt the cover", "Tighten to 9 ±1 Nm", "CC", "Bolts are loose"),
        ("Customer: fails its test (6); User: scalded by hot water (10)", "10"),
        "Machine|Give the set torque|Driver drifts|Calibrated weekly|3|Torque audit|6"
        "|Fit a transducer||Maintenance|2029-04-02|In progress",
        "Environment|Keep the threads dry|Oil mist on the threads|Extraction hood|2|Angle check|4",
    ),
]
CONTROL_PLAN = """
    Step no | Process step   | Characteristic | Specification | Gauge         | Sample size | Frequency  | Control method | Reaction plan
    OP10    | Fit the seal   | Seal depth     | 4.0 ±0.2 mm   | Depth gauge   | 5           | Each hour  | Chart          | Stop and sort
    OP20    | Bolt the cover | Torque         | 9 ±1 Nm       | Torque wrench | 3           | Each shift | Check sheet    | Tighten again
"""  # noqa: E501


def process_rows():
    rows = []
    for (step, function, symbol, name), (effects, severity), *causes in FAILURES:
        for cause in causes:
            work, work_function, *chain = cause.split("|")
            structure = ["Pump line", step, work, "Build a tight pump", function, work_function]
            failure = [effects, severity, name, *chain[:5], "", symbol, *chain[5:]]
            rows.append([str(len(rows) + 1), *structure, *failure])
    return rows


def process_sheet(*, control_plan=True):
    """As XLSX: two steps, three failure modes, five chains, three actions and two plan lines."""
    plan = {"Control plan": CONTROL_PLAN} if control_plan else {}
    return xlsx(PFMEA=[*TITLE, HEADER, *process_rows()], **plan)
