"""Synthetic files in the agencies' layouts, written with Orekit's frames and time scales."""

import codecs
import gzip
import io
import math
import re
import subprocess
import sys
import tarfile
import zipfile

import h5py
import numpy as np
from org.orekit.propagation.analytical.tle import TLE
from org.orekit.time import TimeScalesFactory
from support import EPOCH, FRAMES, ITRF, date, states

FILL = 9.969209968386869e36
SECOND = np.timedelta64(1, "s")


def unix_compress(data):
    """In another process, because ncompress crashes beside a JVM."""
    script = "import sys, ncompress; ncompress.compress(sys.stdin.buffer, sys.stdout.buffer)"
    return subprocess.check_output([sys.executable, "-c", script], input=data)


def stamp(utc, scale="UTC"):
    parts = date(utc).getComponents(getattr(TimeScalesFactory, f"get{scale}")())
    time = parts.getTime()
    return f"{parts.getDate()}T{time.getHour():02}:{time.getMinute():02}:{time.getSecond():09.6f}"


def sp3(
    source,
    utc,
    scale="TAI",
    version="c",
    velocity=10.0,
    frame="ITRF",
    others=(),
    used="ORBIT",
    id_="L40",
):
    """`velocity` is the file's number per m/s, or None. `others` are (id, source) pairs."""

    def epoch(when):
        s = stamp(when, scale)
        fields = (int(s[i : i + 2]) for i in (5, 8, 11, 14))
        return s[:4] + "".join(f"{f:3}" for f in fields) + f"{float(s[17:]):12.8f}"

    satellites = [*others, (id_, source)]
    step = (utc[1] - utc[0]) / SECOND
    since_gps = (np.datetime64(stamp(utc[0], scale)) - np.datetime64("1980-01-06")) / SECOND
    (week, second), (day, fraction) = divmod(since_gps, 604800), divmod(since_gps, 86400)
    ids = "".join(name for name, _ in satellites).ljust(51).replace("   ", "  0")
    system = "L  cc " + scale if version in "cd" else "cc cc ccc"
    lines = [
        f"#{version}{'V' if velocity else 'P'}{epoch(utc[0])} "
        f"{len(utc):7} {used} {frame:5} FIT TEST",
        f"## {week:4.0f} {second:15.8f} {step:14.8f} {44244 + day:5.0f} {fraction / 86400:15.13f}",
        f"+   {len(satellites):2}   {ids}",
        *["+        " + "  0" * 17] * 4,
        *["++       " + "  0" * 17] * 5,
        f"%c {system} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc",
        *["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2,
        *["%i    0    0    0    0      0      0      0      0         0"] * 2,
        *["/* synthetic"] * 4,
    ]
    tables = [(name, states(each, utc, FRAMES[frame])) for name, each in satellites]
    for i, when in enumerate(utc):
        lines.append(f"*  {epoch(when)}")
        for name, table in tables:
            for kind, values in [("P", table[0, i] / 1e3), ("V", table[1, i] * (velocity or 0))]:
                if kind == "P" or velocity:
                    lines.append(
                        kind + name + "".join(f"{x:14.7f}" for x in values) + "999999.9999990"
                    )
    return "\n".join([*lines, "EOF", ""])


def eof(source, utc, velocity=1.0):
    vectors = []
    for when, p, v in zip(utc, *states(source, utc, ITRF)[:2], strict=True):
        tags = [f"<{scale}>{scale}={stamp(when, scale)}</{scale}>" for scale in ("TAI", "UTC")]
        tags += [f'<{n} unit="m">{x:+.3f}</{n}>' for n, x in zip("XYZ", p, strict=True)]
        tags += [
            f'<V{n} unit="m/s">{x:+012.6f}</V{n}>' for n, x in zip("XYZ", v * velocity, strict=True)
        ]
        vectors.append("\n".join(["<OSV>", *tags, "</OSV>"]))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<Earth_Explorer_File>\n<Earth_Explorer_Header>'
        "<Fixed_Header><Mission>Sentinel-6A</Mission></Fixed_Header></Earth_Explorer_Header>\n"
        f'<Data_Block type="xml"><List_of_OSVs count="{len(utc)}">\n'
        + "\n".join(vectors)
        + "\n</List_of_OSVs></Data_Block>\n</Earth_Explorer_File>\n"
    )


def cpf(source, utc, velocity=None):
    ends = " ".join(
        stamp(when)[:19].translate(str.maketrans("-T:", "   ")) for when in utc[[0, -1]]
    )
    step = (utc[1] - utc[0]) // SECOND
    lines = [
        "H1 CPF 2 TST 2024 03 20 00 080 1 sentinel6a",
        f"H2 2008601 4380 46984 {ends} {step} 1 1 0 0 0 1",
        "H9",
    ]
    for when, p, v in zip(utc, *states(source, utc, ITRF)[:2], strict=True):
        day, seconds = divmod((when - np.datetime64("1858-11-17")) // SECOND, 86400)
        lines.append(f"10 0 {day} {seconds:13.6f}  0" + "".join(f"{x:18.3f}" for x in p))
        if velocity:
            lines.append("20 0" + "".join(f"{x:18.6f}" for x in v * velocity))
    return "\n".join([*lines, "99", ""])


def oem(source, *segments, frame="EME2000", scale="UTC", velocity=1.0, xml=False):
    header = {"CREATION_DATE": "2024-03-20T00:00:00", "ORIGINATOR": "TEST"}
    body = ""
    for utc in segments:
        metadata = {"OBJECT_NAME": "SENTINEL-6A", "OBJECT_ID": "2020-086A", "CENTER_NAME": "EARTH"}
        metadata |= {"REF_FRAME": frame, "TIME_SYSTEM": scale}
        metadata |= {"START_TIME": stamp(utc[0], scale), "STOP_TIME": stamp(utc[-1], scale)}
        p, v, _ = states(source, utc, FRAMES[frame.replace("ICRF", "GCRF")]) / 1e3
        rows = [
            [stamp(t, scale), *(f"{x:.9f}" for x in (*a, *b * velocity))]
            for t, a, b in zip(utc, p, v, strict=True)
        ]
        if xml:
            names = "EPOCH", "X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"
            data = "".join(
                _tags({"stateVector": _tags(dict(zip(names, r, strict=True)))}) for r in rows
            )
            body += _tags({"segment": _tags({"metadata": _tags(metadata), "data": data})})
        else:
            body += f"META_START\n{_keys(metadata)}META_STOP\n" + "".join(
                " ".join(r) + "\n" for r in rows
            )
    if xml:
        content = _tags({"header": _tags(header), "body": body})
        declaration = '<?xml version="1.0" encoding="UTF-8"?>'
        return f'{declaration}\n<oem id="CCSDS_OEM_VERS" version="2.0">{content}</oem>\n'
    return f"CCSDS_OEM_VERS = 2.0\n{_keys(header)}{body}"


def tle(node_deg=40.0, number=54754, days=0.0, name=""):
    """On an orbit like SWOT's."""
    elements = TLE(
        number, "U", 2022, 173, "A", 0, 999, EPOCH.shiftedBy(days * 86400.0),
        14.0017 * 2 * math.pi / 86400, 0.0, 0.0, 5e-5, math.radians(77.6), 1.0,
        math.radians(node_deg), 2.0, 1, 0.0,
    )  # fmt: skip
    return f"{name}\n{elements.getLine1()}\n{elements.getLine2()}\n".lstrip()


def aem(
    utc,
    q,
    version="1.0",
    direction="A2B",
    order="FIRST",
    body_first=False,
    frame="EME2000",
    scale="UTC",
):
    """`q` is scalar first and turns body coordinates into `frame` coordinates."""
    frames = ("SC_BODY_1", frame) if body_first else (frame, "SC_BODY_1")
    metadata = {"OBJECT_NAME": "TEST", "OBJECT_ID": "2020-086A", "CENTER_NAME": "EARTH"}
    metadata |= {"REF_FRAME_A": frames[0], "REF_FRAME_B": frames[1]}
    metadata |= {"ATTITUDE_DIR": direction} if version == "1.0" else {}
    metadata |= {
        "TIME_SYSTEM": scale,
        "START_TIME": stamp(utc[0], scale),
        "STOP_TIME": stamp(utc[-1], scale),
    }
    metadata |= {"ATTITUDE_TYPE": "QUATERNION"} | (
        {"QUATERNION_TYPE": order} if version == "1.0" else {}
    )
    q = q * ([1, -1, -1, -1] if (direction == "B2A") != body_first else 1)
    q = q if (version, order) == ("1.0", "FIRST") else q[:, [1, 2, 3, 0]]
    rows = "".join(f"{stamp(t, scale)} {_numbers(each)}\n" for t, each in zip(utc, q, strict=True))
    header = {
        "CCSDS_AEM_VERS": version,
        "CREATION_DATE": "2024-03-20T00:00:00",
        "ORIGINATOR": "TEST",
    }
    return f"{_keys(header)}META_START\n{_keys(metadata)}META_STOP\nDATA_START\n{rows}DATA_STOP\n"


def earth_explorer_attitude(utc, q, scale="UTC"):
    records = "".join(
        f'<Quaternions>\n<Time ref="{scale}">{scale}={stamp(date, scale)}</Time>\n'
        + "".join(f"<Q{i}>{x:.12f}</Q{i}>\n" for i, x in enumerate(np.roll(row, -1), 1))
        + "</Quaternions>\n"
        for date, row in zip(utc, q, strict=True)
    )
    return (
        '<?xml version="1.0"?>\n<Earth_Explorer_File>\n<Data_Block type="xml">\n'
        "<Attitude_Data_Type>Quaternions</Attitude_Data_Type>\n<Quaternion_Data>\n"
        f'<Reference_Frame>GM2000</Reference_Frame>\n<List_of_Quaternions count="{len(q)}">\n'
        f"{records}</List_of_Quaternions>\n</Quaternion_Data>\n</Data_Block>\n</Earth_Explorer_File>\n"
    )


def qbody(utc, q, wide=False):
    wide_row = "7 {:.12f} 2007 3 {:.12f} 2007 4 {:.12f} 2007 5 {:.12f} 2007"
    rows = (wide_row.format(*each) if wide else _numbers(each) for each in q)
    return "# synthetic\n" + "".join(
        f"{_slashed(t)}\t{row}\n" for t, row in zip(utc, rows, strict=True)
    )


def proqua(utc, q, sources=None):
    rows = zip(utc, q, sources or "r" * len(q), strict=True)
    return "# synthetic\n" + "".join(
        f"{_slashed(t, 'GPS')} {_numbers(each)} 4 {s}\n" for t, each, s in rows
    )


def _slashed(utc, scale="UTC"):
    return stamp(utc, scale)[:23].replace("-", "/").replace("T", " ")


def _numbers(values):
    return " ".join(f"{x:.12f}" for x in values)


def _keys(values):
    return "".join(f"{key} = {value}\n" for key, value in values.items())


def _tags(values):
    return "".join(f"<{key}>{value}</{key}>\n" for key, value in values.items())


def swot_netcdf(source, utc, quality=3, change=lambda variables: None, **attributes):
    """`change` may edit the arrays, by name, before they are stored."""
    position, velocity, _ = states(source, utc, ITRF)
    seconds = (utc - np.datetime64("2000-01-01")) / SECOND
    variables = {"time": seconds, "time_tai": seconds + 37, "position": position}
    variables |= {"velocity": velocity, "orbit_qual": np.resize(np.int8(quality), len(utc))}
    change(variables)
    units = {"time_tai": "seconds since 2000-01-01 00:00:00.0", "position": "m", "velocity": "m/s"}
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.attrs.update({"platform": b"SWOT", "reference_frame": b"ITRF14", **attributes})
        for name, values in variables.items():
            file[name] = values
            if name in units:
                file[name].attrs.update(units=np.bytes_(units[name]), _FillValue=[FILL])
    return buffer.getvalue()


def orbex(utc, by_satellite, scale="GPS", frame="IGS20", kind="ECEF"):
    """Each satellite's quaternions turn body coordinates into those of the frame."""
    keys = {"TIME_SYSTEM": scale, "COORD_SYSTEM": frame, "FRAME_TYPE": kind}
    lines = ["%=ORBEX  0.09", "%%", "+FILE/DESCRIPTION"]
    lines += [f" {key:20}{value}" for key, value in keys.items()]
    lines += ["-FILE/DESCRIPTION", "+EPHEMERIS/DATA", "*REC ID_ N q0 q1 q2 q3"]
    for i, when in enumerate(stamp(each, scale) for each in utc):
        calendar = when[:16].translate(str.maketrans("-T:", "   "))
        lines.append(f"## {calendar} {float(when[17:]):15.12f} {len(by_satellite):3}")
        for name, q in by_satellite.items():
            numbers = "".join(f" {x:19.16f}" for x in q[i] * [1, -1, -1, -1])
            lines.append(f" ATT {name}{4:15}{numbers}")
    return "\n".join([*lines, "-EPHEMERIS/DATA", "%END_ORBEX", ""])


def sinex(blocks):
    lines = [line for name, body in blocks.items() for line in (f"+{name}", *body, f"-{name}")]
    head = "%=SNX 2.02 XXX 24:001:00000 XXX 90:001:00000 24:001:00000 C 00000 2 S"
    return "\n".join([head, *lines, "%ENDSNX", ""])


def coordinates(solutions, interleaved=False):
    """Each is a code, a point, a number, two dates, a position and perhaps a velocity in m/y."""
    epochs = [f" {c}  {p} {n:4d} C {a} {b} {a}" for c, p, n, a, b, *_ in solutions]
    rows = [
        (c, i, f"{kind}{axis}   {c}  {p} {n:4d} 15:001:00000 {unit:<4} 2 {x:21.14E} 1.00000E-03")
        for c, p, n, _, _, *vectors in solutions
        for i, ((kind, unit, axis), x) in enumerate(
            zip(
                [(*k, axis) for k in (("STA", "m"), ("VEL", "m/y")) for axis in "XYZ"],
                np.ravel([*vectors, [0, 0, 0]][:2]),
                strict=True,
            )
        )
    ]
    rows = sorted(rows, key=lambda row: row[:2]) if interleaved else rows
    values = [f"{i:6d} {row[2]}" for i, row in enumerate(rows, 1)]
    return sinex({"SOLUTION/EPOCHS": epochs, "SOLUTION/ESTIMATE": values})


def eccentricities(entries):
    """Each is a code, two dates, UNE or XYZ, and three metres."""
    lines = [
        f" {code}  A    1 L {a} {b} {axes}" + "".join(f"{x:9.4f}" for x in offset)
        for code, a, b, axes, offset in entries
    ]
    return sinex({"SITE/ECCENTRICITY": lines})


def crd_pass(start, records, station="SITE 9001", kind=1, version=1, flags="0 0 0 0 1 0 2 0"):
    """`records` are its lines of ranges. It has one weather record, at its start."""
    when = np.datetime64(start, "s").item()
    date, second = f"{when:%Y %m %d %H %M %S}", when.hour * 3600 + when.minute * 60 + when.second
    lines = [
        f"H1 CRD {version} {when:%Y %m %d %H}",
        f"H2 {station} 1 1 4{' ILRS' * (version == 2)}",
        f"H3 sentinel3a 1601101 8010 41335 0 1{' 1' * (version == 2)}",
        f"H4 {kind} {date} {' '.join(['-1'] * 6)} {flags}",
        "C0 0 532.000 std",
        f"20 {second}.000 990.00 290.00 50 0",
        *records,
        "H8",
    ]
    return "\n".join([*lines, ""])


def normal_point(second, flight=0.011, event=2):
    return f"11 {second:.9f} {flight:.12f} std {event} 15.0 20 10.0 0.0 0.0 -1.0 5.0 0"


def ids_manoeuvre(code, *burns, kind="007"):
    """Each burn is its middle in TAI, like "2024 001 01 00 37.000", its seconds and its delta-v."""
    start = burns[0][0][:14] if burns else "2024 001 00 00"
    numbers = (
        " ".join([date, *(f"{x:020.13e}" for x in (seconds, *delta_v, *[0.0] * 6))])
        for date, seconds, delta_v in burns
    )
    return " ".join([code, start, start, "   ", kind, str(len(burns)), *numbers]) + "\n"


def archive(kind, members):
    """`kind` is "zip", or a mode of `tarfile` like "w:gz"."""
    members = {n: c.encode() if isinstance(c, str) else c for n, c in members.items()}
    buffer = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as file:
            for name, content in members.items():
                file.writestr(name, content)
    else:
        with tarfile.open(fileobj=buffer, mode=kind) as file:
            for name, content in members.items():
                (info := tarfile.TarInfo(name)).size = len(content)
                file.addfile(info, io.BytesIO(content))
    return buffer.getvalue()


RESAVINGS = {
    "crlf": lambda s: s.replace("\n", "\r\n").encode(),
    "cr": lambda s: s.replace("\n", "\r").encode(),
    "bom": lambda s: codecs.BOM_UTF8 + s.encode(),
    "utf-16": lambda s: s.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be without a mark": lambda s: s.encode("utf-16-be"),
    "blank lines": lambda s: ("\n\n" + s.replace("\n", "\n\n")).encode(),
    "trailing blanks": lambda s: s.replace("\n", "   \n").encode(),
    "no final newline": lambda s: s.rstrip().encode(),
    "no end record": lambda s: re.sub(r"\n(EOF|99)\n$", "\n", s).encode(),
    "gzip": lambda s: gzip.compress(s.encode()),
    "Z": lambda s: unix_compress(s.encode()),
}
