"""Headers in the wording of common forms. Each column is followed by the role that it must get."""

from collections import Counter

import pytest
from django.utils import translation

from apps.worksheets.reading.columns import ROLES
from tests.worksheets.sheets import ratings, read, warnings

FORMS = {
    "AIAG 4th edition": """Process Step / Function=item | Requirement=extra
        | Potential Failure Mode=name | Potential Effect(s) of Failure=effect | Severity=S
        | Classification=extra | Potential Cause(s) of Failure=cause
        | Current Process Controls Prevention=controls | Occurrence=O
        | Current Process Controls Detection=controls | Detection=D | R.P.N.=rpn
        | Recommended Action=action | Responsibility & Target Completion Date=owner
        | Actions Taken & Effective Date=taken | Severity=S_after | Occurrence=O_after
        | Detection=D_after | R.P.N.=rpn_after""",
    "AIAG-VDA design": """1. Next Higher Level=whole | 2. Focus Element=item
        | 3. Next Lower Level or Characteristic Type=work_element
        | 1. Next Higher Level Function and Requirement=whole_function
        | 2. Focus Element Function and Requirement=function
        | 1. Failure Effects (FE) to the Next Higher Level Element and/or End User=effect
        | Severity (S) of FE=S | 2. Failure Mode (FM) of the Focus Element=name
        | 3. Failure Cause (FC) of the Next Lower Element or Characteristic=cause
        | Current Prevention Control (PC) of FC=prevention_controls | Occurrence (O) of FC=O
        | Current Detection Controls (DC) of FC or FM=detection_controls | Detection (D) of FC/FM=D
        | DFMEA AP=extra | Filter Code (Optional)=extra | DFMEA Preventive Action=action
        | DFMEA Detection Action=action | Responsible Person's Name=owner
        | Target Completion Date=due | Status=status | Action Taken with Pointer to Evidence=taken
        | Completion Date=extra | Severity (S)=S_after | Occurrence (O)=O_after
        | Detection (D)=D_after | DFMEA AP=extra | Remarks=notes""",
    "AIAG-VDA process": """1. Process Item System, Subsystem, Part Element or Name of Process=whole
        | 2. Process Step Station No. and Name of Focus Element=item
        | 3. Process Work Element 4M Type=work_element
        | 1. Failure Effects (FE) to the Next Higher Level Element and/or End User=effect
        | Severity (S) of FE=S | 2. Failure Mode (FM) of the Process Step=name
        | 3. Failure Cause (FC) of the Work Element=cause | Occurrence (O) of FC=O
        | Detection (D) of FC/FM=D | PFMEA AP=extra | Special Characteristics=symbol
        | Prevention Action=action | Detection Action=action""",
    "hospital": """Steps in the Process=item | Failure Mode=name | Failure Causes=cause
        | Failure Effects=effect | Likelihood of Occurrence (1-10)=O
        | Likelihood of Detection (1-10)=D | Severity (1-10)=S | Risk Profile Number (RPN)=rpn
        | Actions to Reduce Occurrence of Failure=action""",
    "questions": """Process step=item | What could go wrong?=name | Why would it happen?=cause
        | What would be the consequences?=effect | How severe is it?=S
        | How often does it happen?=O | How likely are we to detect it?=D | RPN=rpn
        | What will we do about it?=action""",
    "six sigma": """Process Step/Input=item | Potential Failure Mode¶In what ways can it fail?=name
        | Potential Failure Effects¶What is the impact on the customer?=effect
        | SEV¶How severe is the effect to the customer?=S
        | Potential Causes¶What causes the input to go wrong?=cause
        | OCC¶How often does the cause or failure mode occur?=O | Current Controls=controls
        | DET¶How well can you detect the cause?=D | RPN (SEV x OCC x DET)=rpn
        | Actions Recommended=action | Resp.=owner | Actions Taken=taken | pSEV=S_after
        | pOCC=O_after | pDET=D_after | pRPN=rpn_after""",
    "severity of effect": """Failure mode=name | Effect of failure mode=effect
        | Severity of effect=S | Cause of failure mode=cause | Probability of cause=O
        | Effectiveness of controls=D | Risk priority number=rpn""",
    "database": """fmea_id=ref | process_step=item | failureMode=name | FailureEffect=effect
        | severity_score=S | occurrence_score=O | detection_score=D | rpn=rpn
        | action_owner=owner | recommended_action=action | due_date=due""",
    "numbered blocks": """Failure mode=name | S1=S | O1=O | D1=D | RPN1=rpn | Action=action
        | S2=S_after | O2=O_after | D2=D_after | RPN2=rpn_after""",
    "primed blocks": """Failure mode=name | S=S | O=O | D=D | RPN=rpn | Action=action
        | S'=S_after | O'=O_after | D'=D_after | RPN'=rpn_after""",
    "actions first": """Failure mode=name | Mitigation=action | Initial severity=S
        | Initial probability=O | Initial detectability=D | Residual severity=S_after
        | Residual probability=O_after | Residual detectability=D_after""",
    "stacked": "Failure¶Mode=name | S¶E¶V=S | O¶C¶C¶U¶R=O | D¶E¶T¶E¶C=D | R¶P¶N=rpn",
    "spaced": "FAILURE MODE=name | S E V E R I T Y=S | Occur-¶rence=O | De-tec-tion=D",
    "misspelt": "Failiure Mode=name | Sevirity=S | Occurance=O | Detecton=D",
    "detection as text": """Failure mode=name | Detection=controls | Severity=S | Occurrence=O
        | Detection=D""",
    "Turkish HTEA": """SIRA NO=ref | PROSES ADIMI=item | OLASI HATA TÜRÜ=name
        | HATANIN OLASI ETKİLERİ=effect | ŞİDDET (Ş)=S | HATANIN OLASI NEDENLERİ=cause
        | OLASILIK (O)=O | MEVCUT KONTROLLER=controls | KEŞFEDİLEBİLİRLİK (K)=D | RÖS=rpn
        | ÖNERİLEN FAALİYETLER=action | SORUMLU=owner | TERMİN TARİHİ=due | YENİ ŞİDDET=S_after
        | YENİ OLASILIK=O_after | YENİ KEŞFEDİLEBİLİRLİK=D_after | YENİ RÖS=rpn_after""",
    "Turkish workplace": """No=ref | Faaliyet=item | Tehlike Kaynağı=cause | Tehlike=name
        | Risk=effect | Etkilenenler=exposed | Mevcut Önlemler=controls | İhtimal=O | Ağırlık=S
        | Tespit Edilebilirlik=D | RÖP=rpn | Düzeltici Önleyici Faaliyet (DÖF)=action""",
    "Turkish P S D": "Hata Türü=name | P=O | S=S | D=D | RÖS=rpn",
    "Turkish without accents": "Hata Turu=name | Olasilik=O | Siddet=S | Saptanabilirlik=D",
    "German": """Prozessschritt=item | Möglicher Fehler=name | Mögliche Fehlerfolgen=effect | B=S
        | Mögliche Fehlerursachen=cause | Vermeidungsmaßnahmen=controls | A=O
        | Entdeckungsmaßnahmen=controls | E=D | RPZ=rpn | Empfohlene Maßnahmen=action
        | Verantwortlich / Termin=owner | B=S_after | A=O_after | E=D_after | RPZ=rpn_after""",
    "German letters": "Fehlerart=name | A=O | F=S | W=D | RPZ=rpn",
    "French": """Élément=item | Mode de défaillance=name | Cause=cause | Effet=effect
        | Détection=controls | F=O | G=S | N=D | C=rpn | Action corrective=action""",
    "Spanish": """Etapa del proceso=item | Modo potencial de fallo=name | Efecto del fallo=effect
        | Gravedad=S | Causa del fallo=cause | Frecuencia=O | Controles actuales=controls
        | Detección=D | NPR=rpn | Acciones recomendadas=action | Responsable=owner""",
    "Portuguese": """Função do processo=item | Modo de falha potencial=name
        | Efeito potencial da falha=effect | Severidade=S | Causa potencial da falha=cause
        | Ocorrência=O | Controles atuais=controls | Detecção=D | NPR=rpn
        | Ações recomendadas=action | Responsável=owner | Prazo=due""",
    "Polish": """Lp.=ref | Operacja=item | Potencjalna wada=name | Skutek wady=effect | Z=S
        | Przyczyna wady=cause | R=O | W=D | LPR=rpn | Zalecane działania=action""",
    "Simplified Chinese": """序号=ref | 过程功能=item | 潜在失效模式=name | 潜在失效后果=effect
        | 严重度(S)=S | 潜在失效起因/机理=cause | 频度(O)=O | 现行过程控制探测=controls
        | 探测度(D)=D | 风险顺序数=rpn | 建议措施=action | 责任及目标完成日期=owner""",
    "Traditional Chinese": """項目=item | 潛在失效模式=name | 潛在失效效應=effect | 嚴重度=S
        | 潛在失效原因=cause | 發生度=O | 現行管制=controls | 難檢度=D | 風險優先數=rpn
        | 建議措施=action""",
}
VALUES = {
    "ref": ("1", "2", "3"),
    "name": ("Guard is open", "Rack tips", "Hose bursts"),
    "S": ("8", "9", "4"),
    "O": ("3", "2", "7"),
    "D": ("2", "5", "6"),
    "rpn": ("48", "90", "168"),
    "S_after": ("8", "7", "4"),
    "O_after": ("1", "2", "2"),
    "D_after": ("2", "1", "3"),
    "rpn_after": ("16", "14", "24"),
    "due": ("2027-03-15", "2027-04-01", "2027-05-20"),
    "symbol": ("SC", "CC", "SC"),
    "status": ("Open", "Done", "Open"),
}
TEXTS = ("Lorem ipsum", "Dolor sit", "Amet elit")


@pytest.mark.parametrize("form", FORMS)
def test_each_column_gets_its_role(form):
    columns = [cell.strip().replace("¶", "\n").split("=") for cell in FORMS[form].split("|")]
    body = zip(*(VALUES.get(role, TEXTS) for _header, role in columns), strict=True)

    reading = read([[header for header, _role in columns], *body])

    assert [[c.heading.parts[0], c.role] for c in reading.layout.columns] == columns
    assert ratings(reading) == [
        ("Guard is open", 8, 3, 2),
        ("Rack tips", 9, 2, 5),
        ("Hose bursts", 4, 7, 6),
    ]
    assert warnings(reading) == []


@pytest.mark.parametrize("language", ["en", "tr"])
def test_no_two_roles_share_a_heading(language):
    """Our own table is known by its headings when it comes back."""
    with translation.override(language):
        headings = Counter(str(label).casefold() for label in ROLES.values())
    assert [heading for heading, count in headings.items() if count > 1] == []
