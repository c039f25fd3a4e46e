"""Every Java class that the package uses, loaded on first access: `java.Rotation`.

That access starts the JVM. Afterwards the name is a plain attribute of this module.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .bridge import jpype
from .lifetime.startup import init

# Each package, followed by its classes.
_PACKAGES = """
java.io ByteArrayInputStream
java.lang Class Object Runtime StackWalker StringBuilder
java.lang.invoke MethodHandle MethodHandleProxies MethodHandles MethodType
java.lang.reflect InvocationHandler Modifier Proxy
java.util ArrayList Collections HashMap IdentityHashMap LinkedHashSet Map$Entry TreeMap WeakHashMap
java.util.function Consumer Function
org.hipparchus CalculusFieldElement Field
org.hipparchus.analysis.differentiation Gradient
org.hipparchus.exception LocalizedCoreFormats
org.hipparchus.geometry Vector
org.hipparchus.geometry.euclidean.threed FieldRotation FieldVector3D Rotation RotationConvention
    Vector3D
org.hipparchus.linear Array2DRowRealMatrix ArrayRealVector
org.hipparchus.ode.events Action
org.hipparchus.optim ConvergenceChecker
org.hipparchus.optim.nonlinear.vector.leastsquares GaussNewtonOptimizer LeastSquaresFactory
    LeastSquaresOptimizer MultivariateJacobianFunction
org.hipparchus.util Incrementor Pair Precision
org.orekit.attitudes AggregateBoundedAttitudeProvider Attitude AttitudeProvider
    BoundedAttitudeProvider FieldAttitude FrameAlignedProvider LofOffset TabulatedLofOffset
    TabulatedProvider
org.orekit.bodies AnalyticalSolarPositionProvider CelestialBodyFactory GeodeticPoint
    OneAxisEllipsoid
org.orekit.data DataContext DataProvider DataProvidersManager
org.orekit.errors OrekitException
org.orekit.estimation.leastsquares BatchLSEstimator
org.orekit.estimation.measurements EstimatedMeasurementBase EstimatedMeasurementBase$Status
    GroundStation ObservableSatellite ObservedMeasurement PV Position Range RangeRate
org.orekit.estimation.measurements.gnss OneWayGNSSPhase OneWayGNSSRange
org.orekit.estimation.measurements.modifiers OnBoardAntennaOneWayGNSSRangeModifier OutlierFilter
    PhaseCentersRangeModifier RangeTroposphericDelayModifier ShapiroRangeModifier
org.orekit.files.ccsds.definitions BodyFacade CelestialBodyFrame FrameFacade
org.orekit.files.ccsds.ndm WriterBuilder
org.orekit.files.ccsds.ndm.odm OdmHeader
org.orekit.files.ccsds.ndm.odm.oem InterpolationMethod Oem OemData OemMetadata OemSegment
org.orekit.files.ccsds.utils.generation KvnGenerator
org.orekit.files.sp3 DataUsed SP3 SP3Coordinate SP3FileType SP3Writer
org.orekit.forces BoxAndSolarArraySpacecraft FixedPanel ForceModel
org.orekit.forces.drag DragForce DragSensitive
org.orekit.forces.empirical HarmonicAccelerationModel ParametricAcceleration
    PolynomialAccelerationModel
org.orekit.forces.gravity HolmesFeatherstoneAttractionModel J2OnlyPerturbation NewtonianAttraction
    OceanTides Relativity SolidTides ThirdBodyAttraction
org.orekit.forces.gravity.potential GravityFieldFactory ICGEMFormatReader LazyLoadedGravityFields
org.orekit.forces.maneuvers ImpulseManeuver Maneuver
org.orekit.forces.maneuvers.propulsion ScaledConstantThrustPropulsionModel
org.orekit.forces.maneuvers.trigger DateBasedManeuverTriggers
org.orekit.forces.radiation KnockeRediffusedForceModel RadiationSensitive SolarRadiationPressure
org.orekit.frames FactoryManagedFrame FieldTransform Frame FramesFactory LOF LOFType Predefined
    ShiftingTransformProvider TopocentricFrame Transform
org.orekit.gnss PredefinedGnssSignal
org.orekit.gnss.antenna FrequencyPattern TwoDVariation
org.orekit.models.earth.atmosphere HarrisPriester NRLMSISE00
org.orekit.models.earth.atmosphere.data CssiSpaceWeatherData CssiSpaceWeatherDataLoader
org.orekit.models.earth.displacement TidalDisplacement
org.orekit.models.earth.troposphere MendesPavlisModel
org.orekit.models.earth.weather ConstantPressureTemperatureHumidityProvider
    PressureTemperatureHumidity
org.orekit.models.earth.weather.water CIPM2007
org.orekit.orbits CartesianOrbit CircularOrbit EquinoctialOrbit FieldEquinoctialOrbit FieldOrbit
    Orbit OrbitHermiteInterpolator OrbitType PositionAngleType
org.orekit.propagation BoundedPropagator FieldSpacecraftState PropagationType Propagator
    SpacecraftState SpacecraftStateInterpolator
org.orekit.propagation.analytical AdapterPropagator AggregateBoundedPropagator
    EcksteinHechlerPropagator Ephemeris KeplerianPropagator
org.orekit.propagation.analytical.tle TLE TLEPropagator
org.orekit.propagation.conversion DormandPrince853IntegratorBuilder NumericalPropagatorBuilder
    PropagatorBuilder
org.orekit.propagation.events DateDetector DetectorModifier EventDetector FieldDetectorModifier
    EventDetectionSettings FieldEventDetectionSettings FunctionalDetector
org.orekit.propagation.events.handlers EventHandler FieldEventHandler
org.orekit.propagation.integration AbstractIntegratedPropagator
org.orekit.propagation.numerical NumericalPropagator
org.orekit.propagation.sampling OrekitStepHandler
org.orekit.time AbsoluteDate FieldAbsoluteDate TimeInterval TimeOffset TimeScalesFactory
    TimeStampedDoubleHermiteInterpolator
org.orekit.utils AbsolutePVCoordinates AngularCoordinates AngularDerivativesFilter
    CartesianDerivativesFilter Constants FieldAbsolutePVCoordinates FieldAngularCoordinates
    FieldPVCoordinatesProvider IERSConventions PVCoordinates PVCoordinatesProvider ParameterDriver
    TimeSpanMap TimeStampedAngularCoordinates TimeStampedFieldPVCoordinates TimeStampedPVCoordinates
org.orekit.utils.units Unit
"""
_CLASSES = {
    name.rpartition("$")[2]: f"{package}.{name}"
    for package, *names in map(str.split, _PACKAGES.replace("\n    ", " ").strip().splitlines())
    for name in names
}
_CLASSES["CcsdsTimeSystem"] = "org.orekit.files.ccsds.definitions.TimeSystem"
_CLASSES["GnssTimeSystem"] = "org.orekit.gnss.TimeSystem"


def __getattr__(name: str) -> Any:
    if name not in _CLASSES:
        raise AttributeError(name)
    init()
    globals()[name] = jpype.JClass(_CLASSES[name])
    return globals()[name]


def components(vector: Any) -> tuple[float, float, float]:
    """The floats of a `Vector3D`."""
    return vector.getX(), vector.getY(), vector.getZ()


def quaternion(rotation: Any) -> tuple[Any, Any, Any, Any]:
    """The numbers of Orekit's A-to-B rotation: as a Hamilton quaternion, they turn B into A."""
    return rotation.getQ0(), rotation.getQ1(), rotation.getQ2(), rotation.getQ3()


def orbit_in(state: Any) -> Any:
    """The orbit of a spacecraft state, or its absolute coordinates if it has none."""
    return state.getOrbit() if state.isOrbitDefined() else state.getAbsPVA()


def message_of(error: Any) -> str:
    """What Orekit has worded for people, on one line. Java's own text helps no user."""
    worded = "org.hipparchus.exception.", "org.orekit.errors."
    if str(error.getClass().getName()).startswith(worded) and error.getMessage():
        return " ".join(str(error.getMessage()).split())
    return "Orekit failed on this input and named no cause"


@contextmanager
def errors_about(subject: str | Callable[[], str]) -> Iterator[None]:
    """Turn a Java exception from the block into a `ValueError` that names `subject`."""
    init()
    try:
        yield
    except jpype.JException as error:
        about = subject if isinstance(subject, str) else subject()
        raise ValueError(f"{about}: {message_of(error)}") from None
