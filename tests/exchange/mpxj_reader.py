"""What MPXJ finds in planning files, and the dates that it gets when it schedules them again.

Run as a program, so that Java never shares a process with the solvers. It takes a JSON list of
`[path, Java charset or null]` on standard input, and writes a JSON list of findings to the file
that its argument names.
"""

import json
import sys
from pathlib import Path

import jpype
import mpxj  # noqa: F401  Puts its jars on the class path.


def java(name):
    return jpype.JClass(name)


def text(value):
    return None if value is None else str(value)


def minutes(duration, project):
    unit = java("org.mpxj.TimeUnit").MINUTES
    return float(duration.convertUnits(unit, project.getProjectProperties()).getDuration())


def number(value):
    return 0.0 if value is None else float(value.doubleValue())


def cost(assignment):
    return number(assignment.getCost())


def read(path, charset):
    if charset is None:
        return java("org.mpxj.reader.UniversalProjectReader")().read(path)
    reader = java("org.mpxj.primavera.PrimaveraXERFileReader")()
    reader.setCharset(java("java.nio.charset.Charset").forName(charset))
    reader.setIgnoreErrors(False)
    return reader.read(path)


def custom_fields(project):
    fields = {str(field.getAlias()): field.getFieldType() for field in project.getCustomFields()}
    fields.pop("None", None)
    return fields | {str(field.getName()): field for field in project.getUserDefinedFields()}


def describe_task(task, project, fields):
    values = {label: task.get(field) for label, field in fields.items()}
    return {
        "key": int(task.getUniqueID()),
        "code": text(task.getActivityID()),
        "name": text(task.getName()),
        "group": text(task.getParentTask().getName()),
        "milestone": bool(task.getMilestone()),
        "start": text(task.getStart()),
        "finish": text(task.getFinish()),
        "actual_start": text(task.getActualStart()),
        "actual_finish": text(task.getActualFinish()),
        "duration": minutes(task.getDuration(), project),
        "remaining": minutes(task.getRemainingDuration(), project),
        "constraint": task.getConstraintType() and str(task.getConstraintType().name()),
        "constraint_date": text(task.getConstraintDate()),
        "deadline": text(task.getDeadline()),
        "notes": text(task.getNotes()),
        "crews": [str(given.getResource().getName()) for given in task.getResourceAssignments()],
        "calendar": text(task.getEffectiveCalendar().getName()),
        "cost": number(task.getFixedCost()) + sum(map(cost, task.getResourceAssignments())),
        "hours": {
            str(given.getResource().getName()): minutes(given.getWork(), project) / 60
            for given in task.getResourceAssignments()
        },
        "fields": {
            label: float(value) if isinstance(value, java("java.lang.Number")) else str(value)
            for label, value in values.items()
            if value is not None
        },
        "links": [
            {
                "before": int(link.getPredecessorTask().getUniqueID()),
                "type": str(link.getType().name()),
                "lag": minutes(link.getLag(), project),
                "notes": text(link.getNotes()),
            }
            for link in task.getPredecessors()
        ],
    }


def working_dates(calendar, first, last):
    dates = first.toLocalDate().datesUntil(last.toLocalDate().plusYears(1)).toArray()
    return [str(on) for on in dates if calendar.isWorkingDate(on)]


def element_order():
    """The order of each element's children in the schema of Project XML, in lower case."""
    paths = ["Tasks$Task", "Tasks$Task$PredecessorLink", "Resources$Resource"]
    paths += ["Assignments$Assignment", "ExtendedAttributes$ExtendedAttribute"]
    paths += ["Calendars$Calendar", "Calendars$Calendar$Exceptions$Exception"]
    order = {}
    for path in ["Project", *(f"Project${path}" for path in paths)]:
        kind = java(f"org.mpxj.mspdi.schema.{path}").class_
        schema = kind.getAnnotation(java("jakarta.xml.bind.annotation.XmlType"))
        order[path] = [str(name).lower() for name in schema.propOrder()]
    return order


def findings(path, charset):
    project = read(path, charset)
    properties, fields = project.getProjectProperties(), custom_fields(project)
    tasks = [task for task in project.getTasks() if not task.getSummary()]
    primavera = path.endswith(".xer")
    start = properties.getPlannedStart() if primavera else properties.getStartDate()
    end = project.getLatestFinishDate()
    found = {
        "errors": [str(error) for error in project.getIgnoredErrors()],
        "start": text(start),
        "status": text(properties.getStatusDate()),
        "resources": [str(resource.getName()) for resource in project.getResources()],
        "resource_days": {
            str(resource.getName()): len(working_dates(resource.getCalendar(), start, end))
            for resource in project.getResources()
        },
        "assigned_cost": sum(map(cost, project.getResourceAssignments())),
        "working_dates": working_dates(project.getCalendarByName("Site"), start, end),
        "tasks": [describe_task(task, project, fields) for task in tasks],
    }
    if not primavera:
        found["element_order"] = element_order()
    scheduler = "PrimaveraScheduler" if primavera else "MicrosoftScheduler"
    java(f"org.mpxj.cpm.{scheduler}")().schedule(project, start)
    for task, described in zip(tasks, found["tasks"], strict=True):
        described["rescheduled"] = [text(task.getStart()), text(task.getFinish())]
    return found


def main():
    # A short run gains nothing from the optimising compiler or a parallel collector.
    jpype.startJVM("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
    answers = []
    for path, charset in json.load(sys.stdin):
        try:
            answers.append(findings(path, charset))
        except jpype.JException as error:
            answers.append({"errors": [str(error.stacktrace())]})
    Path(sys.argv[1]).write_text(json.dumps(answers))


if __name__ == "__main__":
    main()
