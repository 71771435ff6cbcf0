import io
import socket
from datetime import UTC, datetime, timedelta

import pikepdf
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pikepdf import pdfa
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pypdf import PdfReader, PdfWriter

from acceptance.errors import AcceptanceError
from acceptance.files.plan_file import write_plan
from acceptance.report.render import signatures
from tests.common import SAMPLES

pytestmark = pytest.mark.slow

SAMPLE = SAMPLES / "report-decision-format-1.pdf"


def certificate(name, issuer=None, days=30, purpose="signing", key=None):
    """A key and its certificate: a root, or else one that `issuer` signed."""
    key, now = key or ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    usage = x509.KeyUsage(
        purpose == "signing",
        False,
        purpose == "encryption",
        False,
        False,
        not issuer,
        not issuer,
        False,
        False,
    )
    builder = (
        x509.CertificateBuilder(issuer[1].subject if issuer else subject, subject, key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=10))
        .not_valid_after(now + timedelta(days=days))
        .add_extension(x509.BasicConstraints(ca=not issuer, path_length=None), critical=True)
    )
    if purpose:
        builder = builder.add_extension(usage, critical=True)
    return key, builder.sign(issuer[0] if issuer else key, hashes.SHA256())


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder, root = tmp_path_factory.mktemp("keys"), certificate("Example root")
    for name, (_, made) in (("root", root), ("lookalike", certificate("Example root"))):
        (folder / f"{name}.pem").write_bytes(made.public_bytes(serialization.Encoding.PEM))
    locked = serialization.BestAvailableEncryption(b"test")
    for name, pair in {
        "lab": certificate("Example laboratory", root),
        "expired": certificate("Example laboratory", root, days=-1),
        "unrestricted": certificate("Example laboratory", root, purpose=None),
        "encryption": certificate("Example laboratory", root, purpose="encryption"),
        "weak": certificate("Example laboratory", root, key=rsa.generate_private_key(65537, 1024)),
        "customer": certificate("Example customer"),
    }.items():
        (folder / f"{name}.p12").write_bytes(pkcs12.serialize_key_and_certificates(None, *pair, None, locked))
    (folder / "keyless.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(None, None, root[1], None, locked)
    )
    return folder


@pytest.fixture(scope="module")
def signed(plan_pdf, keys):
    return signatures.sign(plan_pdf, keys / "lab.p12", "test")


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    for owner, name in ((socket, "getaddrinfo"), (socket.socket, "connect")):
        monkeypatch.setattr(owner, name, lambda *arguments, **options: pytest.fail("A network call was made"))


def test_the_command_signs_and_verifies(run, refused, pump_plan, keys, monkeypatch):
    write_plan(pump_plan, "plan.json")
    arguments = ("report", "plan.json", "-o", "plan.pdf", "--sign", keys / "lab.p12")
    assert "ACCEPTANCE_SIGN_PASSWORD" in refused(*arguments)
    monkeypatch.setenv("ACCEPTANCE_SIGN_PASSWORD", "test")
    run(*arguments)
    assert PdfReader("plan.pdf").get_fields()["Laboratory"]["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"
    output = run("verify", "plan.pdf", "--trust", keys / "root.pem").stdout
    assert "Signed by 'Example laboratory'" in output
    assert "A root that you named vouches for 'Example laboratory'" in output


def test_trust_comes_only_from_a_root_that_the_user_names(signed, plan_pdf, keys, verified, failed):
    statuses = {check.name: check.status for check in verified(signed).checks}
    assert (statuses["Pages"], statuses["Signature"], statuses["Trust"]) == ("pass", "pass", "note")
    assert list(failed(signed, trust=keys / "lookalike.pem")) == ["Trust"]
    assert not failed(signed, trust=[keys / "lookalike.pem", keys / "root.pem"])
    assert "not signed" in failed(plan_pdf, trust=keys / "root.pem")["Signature"]


def test_signing_keeps_the_file_pdf_a(signed, editor, tmp_path):
    # The validator cannot judge the signature's field or the PAdES extension, so it gets all the rest.
    rest = editor(signed)
    assert list(rest.pdf.Root.Extensions.keys()) == ["/ESIC"]
    del rest.pdf.Root.AcroForm, rest.pdf.Root.Extensions, rest.pdf.pages[0].Annots
    rest.pdf.save(tmp_path / "rest.pdf", fix_metadata_version=False)
    validation = pdfa.validate_written(tmp_path / "rest.pdf", "3b")
    assert validation.passed, validation.findings


def test_a_change_after_signing(signed, editor, failed):
    assert "has changed since" in failed(signed.replace(b"%PDF-1.7", b"%PDF-1.6", 1))["Signature"]
    assert "Signature" in failed(editor(signed).saved())
    appended, saved = PdfWriter(io.BytesIO(signed), incremental=True), io.BytesIO()
    appended.pages[0].rotate(90)
    appended.write(saved)
    assert "has changed since" in failed(saved.getvalue())["Signature"]


def test_a_second_signature_is_no_change(signed, keys, verified):
    signer, details = (
        signatures.load_signer(keys / "lab.p12", "test"),
        signers.PdfSignatureMetadata("Customer"),
    )
    twice = signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(signed)), details, signer).getvalue()
    result = verified(twice)
    assert result.passed
    assert [check.name for check in result.checks].count("Signature") == 2


def test_a_certificate_that_states_no_key_usage_is_trusted(plan_pdf, keys, failed):
    data = signatures.sign(plan_pdf, keys / "unrestricted.p12", "test")
    assert not failed(data, trust=keys / "root.pem")
    assert "names 'Example root' as its issuer" in failed(data, trust=keys / "lookalike.pem")["Trust"]


def test_a_certificate_for_another_use_is_named_as_the_cause(plan_pdf, keys, failed):
    signer = signers.SimpleSigner.load_pkcs12(keys / "encryption.p12", passphrase=b"test")
    data = signers.sign_pdf(
        IncrementalPdfFileWriter(io.BytesIO(plan_pdf)), signers.PdfSignatureMetadata("A"), signer
    )
    assert "is not for signing" in failed(data.getvalue(), trust=keys / "root.pem")["Trust"]


MARGIN, FOOTER = (5, 300, 45, 400), (380, 10, 580, 50)


def countersigned(data, keys, box, change=lambda writer: None):
    writer, signer = (
        IncrementalPdfFileWriter(io.BytesIO(data)),
        signatures.load_signer(keys / "customer.p12", "test"),
    )
    change(writer)
    field = fields.SigFieldSpec("Customer", box=box)
    return signers.sign_pdf(
        writer, signers.PdfSignatureMetadata("Customer"), signer, new_field_spec=field
    ).getvalue()


def test_a_visible_countersignature_verifies_and_is_named(signed, keys, verified):
    result = verified(countersigned(signed, keys, MARGIN), trust=keys / "root.pem")
    assert result.passed
    box, first, second, trust = (check.message for check in result.checks[-4:])
    assert box.startswith("The box on page 1 hides nothing.")
    assert first.startswith("Signed by 'Example laboratory'")
    assert second.startswith("Countersigned by 'Example customer'")
    assert "with a box on page 1" in second
    assert trust.endswith("vouches for 'Example laboratory'. None vouches for 'Example customer'.")


def test_a_box_may_be_the_first_signature_and_lie_over_the_footer(keys, verified):
    result = verified(countersigned(SAMPLE.read_bytes(), keys, FOOTER))
    assert result.passed
    assert "hides only some of the footer" in result.checks[-3].message


@pytest.mark.parametrize(
    "box",
    [(50, 655, 150, 700), (352, 722, 400, 735), (200, 545, 215, 558), (600, 850, 0, 0)],
    ids=["the verdict", "the end of the title", "inside the chart", "all, with its corners swapped"],
)
def test_a_box_that_covers_content_fails(keys, failed, box):
    faults = failed(countersigned(SAMPLE.read_bytes(), keys, box))
    assert list(faults) == ["Signature box"]
    assert "covers text or a picture on page 1" in faults["Signature box"]


def test_a_countersignature_excuses_no_other_change(signed, keys, failed):
    def paint(writer):
        writer.add_stream_to_page(0, writer.add_object(generic.StreamObject(stream_data=b"0 0 600 800 re f")))

    faults = failed(countersigned(signed, keys, MARGIN, paint))
    assert "Pages" in faults
    assert "since 'Example laboratory' signed it. More than a signature" in faults["Signature"]


@pytest.mark.filterwarnings("ignore:.*not reachable from /AcroForm")
def test_a_box_that_only_poses_as_a_signature_fails(plan_pdf, editor, failed):
    forged = editor(plan_pdf)
    value = pikepdf.Dictionary(ByteRange=[0, 1, 2, 3], Contents=b"none")
    note = pikepdf.Dictionary(Subtype=pikepdf.Name.Widget, FT=pikepdf.Name.Sig, Rect=MARGIN, V=value)
    forged.pdf.pages[0].Annots = [note]
    assert failed(forged.saved()) == {"Signature": "Page 1 shows a signature that the file does not hold."}
    del forged.pdf.pages[0].Annots[0].V
    assert list(failed(forged.saved())) == ["Pages"]


@pytest.mark.parametrize(
    ("name", "password", "message"),
    [
        ("lab.p12", "other", "password is wrong"),
        ("keyless.p12", "test", "no key and certificate"),
        ("expired.p12", "test", "valid only from"),
        ("encryption.p12", "test", "is not for signing"),
        ("weak.p12", "test", "too weak"),
        ("root.pem", None, "not a PKCS #12 file"),
        ("absent.p12", None, "could not be read"),
    ],
)
def test_a_key_that_cannot_sign(keys, name, password, message):
    with pytest.raises(AcceptanceError, match=message):
        signatures.load_signer(keys / name, password)


def test_a_root_that_is_no_certificate(keys):
    with pytest.raises(AcceptanceError, match="holds no certificate"):
        signatures.load_roots([keys / "lab.p12"])


def test_without_the_extra(signed, keys, verified, monkeypatch):
    monkeypatch.setattr(signatures, "find_spec", lambda name: None)
    assert "checking that needs pyHanko" in verified(signed).checks[-1].message
    with pytest.raises(AcceptanceError, match=r"acceptance-planner\[sign\]"):
        verified(signed, trust=keys / "root.pem")
