"""Defines the records in which compiled code finds its parameters and keeps its state.

A state has committed fields, which only a commit changes, and trial fields, which every
evaluation writes anew from the strain and the committed ones. The comment on a field starts with
its unit, where "-" is a pure number. A checkpoint stores state by field name, so a field of POINT,
CRACK, DISTURBANCE or LINK cannot be renamed without migrating it.
"""

import numpy as np
from numpy.typing import DTypeLike

from fesfrc.model.shear_laws import SHEAR_LAWS

REAL, INTEGER = np.float64, np.int64

# Share of E below which no slope of the iteration matrix falls.
LEAST_STIFFNESS = 1e-6


def record(**fields: DTypeLike) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


ELASTIC, FIXED_CRACKS, ROTATING_CRACKS, DISTURBED_FIELD = range(4)

# A stress or a strain, in the coordinates that `mohr` explains.
MOHR = record(
    mean=REAL,  # MPa or -, (xx + yy)/2 of a stress, or xx + yy of a strain
    half=REAL,  # MPa or -, (xx - yy)/2 of a stress, or xx - yy of a strain
    shear=REAL,  # MPa or -, xy of a stress, or gamma of a strain
)

# The symmetric matrix that turns a MOHR strain into a MOHR stress.
STIFFNESS = record(
    mean=REAL,  # MPa, the diagonal entry of mean
    half=REAL,  # MPa, the diagonal entry of half
    shear=REAL,  # MPa, the diagonal entry of shear
    mean_half=REAL,  # MPa, couples mean and half
    mean_shear=REAL,  # MPa, couples mean and shear
    half_shear=REAL,  # MPa, couples half and shear
)

# A corner of a polyline: of stress against crack width, strain or slip.
CORNER = record(
    x=REAL,  # mm or -, the width or slip, or the strain
    y=REAL,  # MPa, the stress
    slope=REAL,  # MPa/mm or MPa, of the piece that follows
    area=REAL,  # N/mm or MPa, under the pieces before
)

# Every key of every shear law, as its docstring explains it. Those of other laws stay 0.
SHEAR = record(**{key: REAL for kind in SHEAR_LAWS for key in kind.all_keys()})

# The keys of the disturbed stress field model.
DSFM = record(
    Cs=REAL,  # -, the factor on compression softening
    width_limit=REAL,  # mm, the crack width beyond which compression dies away
    spacing_x=REAL,  # mm, of cracks across x; 0 if the spacing follows from the bars
    spacing_y=REAL,  # mm, of cracks across y; 0 if `spacing_x` holds in every direction
    slip=INTEGER,  # -, 1 if cracks slip
)

# The material of a region.
LAW = record(
    E=REAL,  # MPa, Young's modulus
    nu=REAL,  # -, Poisson's ratio
    bulk=REAL,  # MPa, the bulk modulus in plane stress, E/(2 - 2 nu)
    G=REAL,  # MPa, the shear modulus
    ft=REAL,  # MPa, the tensile strength
    Gf=REAL,  # N/mm, the area under the tension law
    last_width=REAL,  # mm, wu, where the tension law ends
    steepest=REAL,  # MPa/mm, the fastest fall of the tension law
    threshold_cos2=REAL,  # -, the cosine of twice the threshold angle
    energy_exponent=REAL,  # -, p in the energy of a further crack
    shear=SHEAR,  # mixed, the parameters of the shear law
    fc=REAL,  # MPa, the compressive strength
    first_yield=REAL,  # MPa, alpha0 fc; infinite if compression is elastic
    peak_strain=REAL,  # -, the total strain at fc
    peak_plastic=REAL,  # -, k1, the plastic strain at fc
    crushing_energy=REAL,  # N/mm, Gf of the compression law
    weakening=REAL,  # -, the largest share of fc that cracks can take away
    weakening_rate=REAL,  # -, the factor on the crack strain that does so; 0 for the largest so far
    widest_band=REAL,  # mm, beyond which a crack takes more energy, so as not to snap back
    crushing_zone=REAL,  # -, the length of a crushing zone, in depths of the member
    dsfm=DSFM,  # mixed, the parameters of a disturbed stress field
    kind=INTEGER,  # -, ELASTIC, FIXED_CRACKS, ROTATING_CRACKS or DISTURBED_FIELD
    shear_law=INTEGER,  # -, the place of the shear law in SHEAR_LAWS
    unloading=INTEGER,  # -, the `Unloading` of that law
    aggregate_interlock=INTEGER,  # -, 1 if its cracks have aggregate interlock
    max_cracks=INTEGER,  # -, the most cracks that a point can have
    tension_stiffening=INTEGER,  # -, 1 if rotating cracks or a disturbed field have it
)

# Smeared bars that limit the tension stiffening of a rotating crack.
LAYER = record(
    ratio=REAL,  # -, the area of the bars over that of the concrete
    cos2=REAL,  # -, the cosine of twice their angle from x
    sin2=REAL,  # -, the sine of twice that angle
    E=REAL,  # MPa, their modulus
    fy=REAL,  # MPa, the stress at which they yield or break
)

# One set of bars, smeared or single, as a point of a disturbed stress field sees it.
NEARBY_BARS = record(
    ratio=REAL,  # -, the area of the bars over that of the concrete
    diameter=REAL,  # mm, of one bar
    cos2=REAL,  # -, the cosine of twice their angle from x
    sin2=REAL,  # -, the sine of twice that angle
    E=REAL,  # MPa, their modulus
    fy=REAL,  # MPa, the stress at which they yield or break
    reserve=REAL,  # MPa, fy less their committed stress; renewed at each commit
    link=INTEGER,  # -, the link that has that stress
)

# What a point of a disturbed stress field keeps during an increment. A commit renews it.
DISTURBANCE = record(
    lag=REAL,  # rad, twice the angle by which the stress stays behind the strain
    first_angle=REAL,  # rad, twice the angle from x of the normal of its first crack
    across=REAL,  # -, e1, the major net strain, which softens compression; 0 until it cracks
    lost=REAL,  # -, the share of compressive stress that a crack beyond the width limit takes
    major_reserve=REAL,  # MPa, what the bars can still pass across the first crack
    minor_reserve=REAL,  # MPa, the same across the second
    major_bond=REAL,  # 1/mm, 1/m, the bars' surface per volume, as the first crack sees it
    minor_bond=REAL,  # 1/mm, the same for the second
    slip=REAL,  # -, g, the slip strain
    width=REAL,  # mm, w = e1 s, the width of a crack at the spacing s
    inclined_width=REAL,  # mm, that width times the crack's `inclination`, or times 1 if less
    strip_width=REAL,  # mm, the widest that an inclined crack within half a spacing has been
    cracked=INTEGER,  # -, 1 once `first_angle` is set
    slip_strain=MOHR,  # -, what that slip adds to the strain of the point
)

# An integration point of a plane element.
POINT = record(
    fixed_band=REAL,  # mm, the band width under the rule point_area; 0 if it is projected
    smearing=REAL,  # -, the crack spacing over the band width beside a bonded bar, elsewhere 1
    hardening=REAL,  # -, k, the plastic strain; with rotating cracks, the largest shortening
    crush_band=REAL,  # mm, the band width of crushing; 0 until the point passes fc
    zone_crushing=REAL,  # -, the plastic strain that it has taken over from its crushing zone
    zone_rate=REAL,  # -, how fast that grows with `hardening` in this increment
    trial_hardening=REAL,  # -, `hardening` of the trial state
    trial_crush_band=REAL,  # mm, `crush_band` of the trial state
    damage=REAL,  # -, d, the share of compressive stress that the trial state has lost
    crack_strain=REAL,  # -, the sum of the `max_strain` of its committed fixed cracks
    inclined_strain=REAL,  # -, that sum, with each crack weighted by its `inclination`
    weakening=REAL,  # -, the share of its compressive strength that those cracks have taken
    load_cos2=REAL,  # -, the cosine of twice the angle of the loads from x, as a mean
    load_sin2=REAL,  # -, the sine of twice that angle
    clamp=REAL,  # MPa, what the stirrups and fibres around it can press on a crack
    strut=REAL,  # -, from 0 to 1, how fully it lies in a steep strut between load and support
    softening_strain=REAL,  # -, over which its first crack would lose ft at its steepest
    per_strain=REAL,  # -, 1 over the sum of that and the size of `last_strain`; 0 if it is elastic
    viscosity=REAL,  # MPa, the viscous stress per change of strain, at a damping of 1
    crack_count=INTEGER,  # -, the number of committed cracks
    trial_crack_count=INTEGER,  # -, `crack_count` of the trial state
    strain=MOHR,  # -, the total strain of the trial state
    last_strain=MOHR,  # -, the committed total strain
    plastic=MOHR,  # -, the committed plastic strain
    trial_plastic=MOHR,  # -, `plastic` of the trial state
    effective=MOHR,  # MPa, the trial stress before damage
    stress=MOHR,  # MPa, the trial stress after damage
    tangent=STIFFNESS,  # MPa, the trial tangent, with a share of its falling slopes
)

# One crack of a point. Openings and slips are strains, which the band width turns into mm.
# The four `shear_` fields are the sliding law of the current increment.
CRACK = record(
    cos2=REAL,  # -, the cosine of twice the angle of its normal from x
    sin2=REAL,  # -, the sine of twice that angle
    band=REAL,  # mm, the band width
    width_scale=REAL,  # mm, turns an opening into the width at which the tension law is read
    interlock_band=REAL,  # mm, turns an opening into the width that the interlock term sees
    opening=REAL,  # -, the committed crack strain across it
    slip=REAL,  # -, the committed crack strain along it
    max_strain=REAL,  # -, the largest opening or frictional slip so far; rotating: total strain
    max_slip=REAL,  # -, the largest slip so far, in either direction
    secant=REAL,  # MPa, stress over opening at `max_strain`, along which the crack unloads
    shear_stiffness=REAL,  # MPa, shear stress over the slip from `shear_origin`
    shear_origin=REAL,  # -, the slip at which the shear stress is 0
    shear_cap=REAL,  # MPa, the shear stress at which the linear part ends
    shear_fall=REAL,  # MPa, the loss of shear stress per slip beyond the cap
    interlock_strength=REAL,  # MPa, f, the interlock strength of a rough crack in this increment
    trial_opening=REAL,  # -, `opening` of the trial state
    trial_slip=REAL,  # -, `slip` of the trial state
    trial_max_strain=REAL,  # -, `max_strain` of the trial state, for rotating cracks
    corner=INTEGER,  # -, the last corner of the tension law that `max_strain` has passed
)

# An opening or a slip while it is being balanced, on one straight piece of its law.
CRACK_STRAIN = record(
    value=REAL,  # -, the opening or slip
    traction=REAL,  # MPa, what the crack carries at that value, without interlock
    slope=REAL,  # MPa, of the traction on this piece
    low=REAL,  # -, the value at which the piece starts
    high=REAL,  # -, the value at which the piece ends
    change=REAL,  # -, of the value in a full Newton step
    interlock=REAL,  # MPa, what the interlock of a rough crack adds to the traction
    interlock_slope=REAL,  # MPa, of that addition
    coupling=REAL,  # MPa, for a slip: the slope of that addition by the opening of its crack
    compliance=REAL,  # 1/MPa, of the value, with earlier strains free and later ones fixed
    give=MOHR,  # -, how the value follows the strain of the point, under the same conditions
    free=INTEGER,  # -, 0 while the crack is shut or the value waits at a kink
    direction=MOHR,  # -, the strain that a value of 1 adds to the point
)

# The law of a link. For bond and ties a strain is a length in mm, so a modulus is per mm.
LINK_LAW = record(
    E=REAL,  # MPa, the first slope, which is also that of unloading
    yield_strain=REAL,  # -, where it yields; infinite if it never does
    rupture_strain=REAL,  # -, where it breaks; infinite if it never does
)

# A point of a bar or of its bond, a tie, or a bending mode. The units are those of a bar.
LINK = record(
    weight=REAL,  # mm3, the volume that it stands for; for bond, a surface in mm2
    initial_strain=REAL,  # -, the prestress, as the strain that it has at zero displacement
    plastic=REAL,  # -, the committed plastic strain
    max_strain=REAL,  # -, how far along its curve it has been
    trial_plastic=REAL,  # -, `plastic` of the trial state
    trial_max_strain=REAL,  # -, `max_strain` of the trial state
    strain=REAL,  # -, the trial strain, with the initial one
    stress=REAL,  # MPa, the trial stress
    tangent=REAL,  # MPa, the trial slope, which is never negative
    law=INTEGER,  # -, its row in the tables of link laws and curves
    ruptured=INTEGER,  # -, 1 once it has broken
)
