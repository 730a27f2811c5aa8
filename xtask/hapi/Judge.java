import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.support.DefaultProfileValidationSupport;
import ca.uhn.fhir.context.support.IValidationSupport;
import ca.uhn.fhir.parser.IParser;
import ca.uhn.fhir.parser.LenientErrorHandler;
import ca.uhn.fhir.rest.api.EncodingEnum;
import ca.uhn.fhir.validation.FhirValidator;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import ca.uhn.fhir.validation.SingleValidationMessage;
import com.google.gson.Gson;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hl7.fhir.common.hapi.validation.support.CommonCodeSystemsTerminologyService;
import org.hl7.fhir.common.hapi.validation.support.InMemoryTerminologyServerValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.PrePopulatedValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.SnapshotGeneratingValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.UnknownCodeSystemWarningValidationSupport;
import org.hl7.fhir.common.hapi.validation.support.ValidationSupportChain;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;
import org.hl7.fhir.instance.model.api.IBaseResource;

/**
 * HAPI's validator for R4, with no terminology server. The first two forms print a line of JSON for each FILE.
 *
 * <pre>
 * Judge convert FILE...                the resource
 * Judge validate DEFINITIONS FILE...   its errors
 * Judge time DEFINITIONS FILE          for each number of calls that it reads, the count of errors and each call's time
 * </pre>
 */
public final class Judge {
    private static final FhirContext R4 = FhirContext.forR4();

    private record Finding(String rule, String path, String message) {}

    private Judge() {}

    public static void main(String[] arguments) throws IOException {
        PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        List<Path> paths = Stream.of(arguments).skip(1).map(Path::of).toList();
        R4.getParserOptions().setStripVersionsFromReferences(false).setOverrideResourceIdWithBundleEntryFullUrl(false);
        R4.getParserOptions().setAutoContainReferenceTargetsWithNoId(false);
        if (arguments[0].equals("convert")) {
            for (Path file : paths) {
                out.println(R4.newJsonParser().encodeResourceToString(parse(file)));
            }
            return;
        }
        FhirValidator validator = validator(paths.get(0));
        if (arguments[0].equals("time")) {
            time(validator, Files.readString(paths.get(1)), out);
            return;
        }
        for (Path file : paths.subList(1, paths.size())) {
            out.println(new Gson().toJson(errors(validator, Files.readString(file))));
        }
    }

    /** Times are in microseconds. */
    private static void time(FhirValidator validator, String resource, PrintStream out) throws IOException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String calls = in.readLine(); calls != null; calls = in.readLine()) {
            StringBuilder times = new StringBuilder();
            List<SingleValidationMessage> found = List.of();
            for (int left = Integer.parseInt(calls); left > 0; left--) {
                long start = System.nanoTime();
                found = validator.validateWithResult(resource).getMessages();
                times.append(' ').append((System.nanoTime() - start) / 1e3);
            }
            out.println(found.stream().filter(Judge::isError).count() + times.toString());
        }
    }

    private static boolean isError(SingleValidationMessage found) {
        return found.getSeverity().compareTo(ResultSeverityEnum.ERROR) >= 0;
    }

    private static IBaseResource parse(Path file) throws IOException {
        String text = Files.readString(file).replace("\uFEFF", "");
        IParser parser = EncodingEnum.detectEncoding(text).newParser(R4);
        return parser.setParserErrorHandler(new LenientErrorHandler(false).disableAllErrors()).parseResource(text);
    }

    private static FhirValidator validator(Path folder) throws IOException {
        PrePopulatedValidationSupport definitions = new PrePopulatedValidationSupport(R4);
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.sorted().toList()) {
                definitions.addResource(parse(file));
            }
        }
        UnknownCodeSystemWarningValidationSupport unknown = new UnknownCodeSystemWarningValidationSupport(R4);
        unknown.setNonExistentCodeSystemSeverity(IValidationSupport.IssueSeverity.WARNING);
        FhirInstanceValidator module = new FhirInstanceValidator(new ValidationSupportChain(
                new DefaultProfileValidationSupport(R4),
                definitions,
                new SnapshotGeneratingValidationSupport(R4),
                new CommonCodeSystemsTerminologyService(R4),
                new InMemoryTerminologyServerValidationSupport(R4),
                unknown));
        module.setErrorForUnknownProfiles(false);
        return R4.newValidator().registerValidatorModule(module);
    }

    private static List<Finding> errors(FhirValidator validator, String resource) {
        List<Finding> errors = new ArrayList<>();
        try {
            for (SingleValidationMessage found : validator.validateWithResult(resource).getMessages()) {
                if (isError(found)) {
                    errors.add(new Finding(found.getMessageId(), found.getLocationString(), found.getMessage()));
                }
            }
        } catch (RuntimeException | Error thrown) {
            // The validator throws both at some input that it cannot read.
            errors.add(new Finding("exception", "", thrown.toString()));
        }
        return errors;
    }
}
