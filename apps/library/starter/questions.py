"""The knowledge test's first questions. They are model-written. The right answer comes first."""

from django.utils.translation import gettext_noop as _

QUESTIONS = [
    (
        _("What is a failure mode?"),
        _("A way in which a job, machine or product can go wrong"),
        _("A setting that a machine is put in for repair"),
        _("The person who answers for a fault that was found"),
        _("The money that the company lost in an accident"),
    ),
    (
        _("What does the severity rating describe?"),
        _("How bad the harm is if it happens"),
        _("How often the harm is likely to happen"),
        _("How hard the fault is to notice in time"),
        _("How much the repair will cost"),
    ),
    (
        _("A fault gives no warning and nobody checks for it. How should detection be rated?"),
        _("High, because it is unlikely to be caught"),
        _("Low, because nothing has been detected"),
        _("In the middle, because nobody can know"),
        _("The same as its severity"),
    ),
    (
        _("Oil leaks from a worn seal. A worker slips and breaks a wrist. Which is the effect?"),
        _("The broken wrist"),
        _("The worn seal"),
        _("The oil leak"),
        _("The missed maintenance"),
    ),
    (
        _("What is the difference between a hazard and a risk?"),
        _("A hazard can do harm; risk is how likely and how bad that harm is"),
        _("A hazard has already hurt someone; a risk has not hurt anyone yet"),
        _("A hazard threatens people; a risk threatens machines and money"),
        _("There is none; they are two words for one thing"),
    ),
    (
        _("A solvent gives off harmful vapour. Which measure should be considered first?"),
        _("Doing the job without the solvent"),
        _("Giving everyone a mask with a filter"),
        _("Putting up a warning sign"),
        _("Shortening each person's time at the job"),
    ),
    (
        _("Why does each member rate alone before the team discusses?"),
        _("So that nobody just follows the most senior voice"),
        _("So that the manager can see who rates wrongly"),
        _("So that no discussion is needed afterwards"),
        _("So that the highest rating can be left out"),
    ),
    (
        _("A hazard is very rare but could kill. It ranks low. What should the team do?"),
        _("Review its controls anyway, whatever its rank"),
        _("Leave it until everything above it is done"),
        _("Take it off the list, since it is so rare"),
        _("Lower its severity to match its rank"),
    ),
    (
        _("Which rating does preventive maintenance, which makes breakdowns rarer, mainly lower?"),
        _("Occurrence"),
        _("Severity"),
        _("Detection"),
        _("None of the three"),
    ),
    (
        _("A corrective action has been carried out. What comes next?"),
        _("Check that it works and rate the risk again"),
        _("Delete the hazard from the assessment"),
        _("Set all three ratings to the lowest level"),
        _("Wait to see whether an accident happens"),
    ),
    (
        _("When should a risk assessment be reviewed?"),
        _("At set intervals, and after an accident or a change in the work"),
        _("Only when an inspector or a customer asks to see the report"),
        _("Only after an accident that keeps someone off work"),
        _("Never, once the employer has signed it"),
    ),
    (
        _("One member rates severity 9 and the others rate it 3. What is the best next step?"),
        _("Ask that member what they know"),
        _("Take the average and move on"),
        _("Drop the 9 as a mistake"),
        _("Let the manager choose a number"),
    ),
    (
        _("A load falls from a crane and just misses a worker. How should this be treated?"),
        _("Report it, and count it when rating occurrence"),
        _("Leave it out, because nobody was hurt by it"),
        _("Rate severity low, because there was no injury"),
        _("Record it only if it happens a second time"),
    ),
    (
        _("Who should be in the team that assesses a process?"),
        _("People who do the work, together with specialists"),
        _("Only the safety specialist and the workplace doctor"),
        _("Only the managers who can approve spending"),
        _("Only outsiders, who have no habits to defend"),
    ),
]
