import java.lang.reflect.*;
import java.net.*;
import java.nio.file.*;
import java.util.*;
import java.util.regex.*;
import java.util.stream.*;
import javax.tools.ToolProvider;

/**
 * Prints the model of a language case as the JVM runs it: {@code java Oracle.java language/CASE > expected.aut}.
 *
 * <p>A state is reached by replaying its calls in a fresh class loader, and is told from others by all that the
 * subject and the static fields lead to. Bounds are lists of numbers or strings, or ranges.
 */
public class Oracle {
    /** A public method by its position, and the position of the value of each argument. */
    record Call(int method, List<Integer> choices) {}

    static String project, name;
    static Path classes;

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[0]);
        project = Files.readString(folder.resolve("scpp.toml"));
        name = find("class = \"(.*)\"");
        classes = Files.createTempDirectory("oracle");
        String source = folder.resolve(name + ".java").toString();
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, "-parameters", "-d", "" + classes, source) != 0) {
            System.exit(1);
        }
        System.out.print(explore());
        try (var files = Files.walk(classes)) {
            files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
        }
    }

    static String explore() throws Exception {
        Map<String, Integer> states = new HashMap<>(Map.of(new Run(List.of()).fingerprint(), 0));
        Deque<Map.Entry<Integer, List<Call>>> open = new ArrayDeque<>(List.of(Map.entry(0, List.of())));
        List<String> lines = new ArrayList<>();
        int count = 1;
        while (!open.isEmpty()) {
            var from = open.remove();
            for (Call call : new Run(List.of()).calls()) {
                Run run = new Run(from.getValue());
                String[] labels = run.perform(call);
                int busy = count++;
                String state = run.fingerprint();
                if (states.putIfAbsent(state, count) == null) {
                    open.add(Map.entry(count++, Stream.concat(from.getValue().stream(), Stream.of(call)).toList()));
                }
                lines.add("(%d,\"%s\",%d)\n".formatted(from.getKey(), labels[0], busy));
                lines.add("(%d,\"%s\",%d)\n".formatted(busy, labels[1], states.get(state)));
            }
        }
        return "des (0,%d,%d)\n%s".formatted(lines.size(), count, String.join("", lines));
    }

    static String find(String pattern) {
        Matcher matcher = Pattern.compile(pattern).matcher(project);
        if (!matcher.find()) throw new IllegalArgumentException("the project lacks " + pattern);
        return matcher.group(1);
    }

    static List<?> bound(Method method, Parameter parameter) {
        Class<?> type = parameter.getType();
        if (type == boolean.class) return List.of(false, true);
        if (type.isEnum()) return List.of(type.getEnumConstants());
        String text = find("\"%s.%s.%s\" = .(.*).".formatted(name, method.getName(), parameter.getName()));
        if (text.contains("..=")) {
            String[] ends = text.split("\\.\\.=");
            return IntStream.rangeClosed(Integer.parseInt(ends[0]), Integer.parseInt(ends[1])).boxed().toList();
        }
        return Stream.of(text.split(", ")).map(item -> {
            if (item.equals("\"null\"")) return null;
            if (type == String.class) return item.substring(1, item.length() - 1);
            if (type == double.class) return Double.valueOf(item);
            return type == long.class ? (Object) Long.valueOf(item) : (Object) Integer.valueOf(item);
        }).toList();
    }

    static String label(Object value) {
        if (value instanceof String text) {
            return text.chars()
                .mapToObj(c -> c < 32 || "\"'|\\,()[]{}".indexOf(c) >= 0 ? "\\x%02x".formatted(c) : "" + (char) c)
                .collect(Collectors.joining("", "'", "'"));
        }
        if (value instanceof Character c) return "" + (int) c;
        if (value instanceof Enum<?> constant) return constant.name();
        if (value instanceof Optional<?> optional) return label(optional.orElse(null));
        if (value instanceof Record) return "{" + labels(parts(value)) + "}";
        return value instanceof Collection || value != null && value.getClass().isArray()
            ? "[" + labels(parts(value)) + "]"
            : String.valueOf(value);
    }

    static String labels(List<?> values) {
        return values.stream().map(Oracle::label).collect(Collectors.joining(", "));
    }

    /** The elements or fields of an object. */
    static List<?> parts(Object value) {
        if (value instanceof Collection<?> items) return new ArrayList<>(items);
        if (value instanceof Map<?, ?> map) return Stream.concat(map.keySet().stream(), map.values().stream()).toList();
        if (value.getClass().isArray()) {
            return IntStream.range(0, java.lang.reflect.Array.getLength(value))
                .mapToObj(index -> java.lang.reflect.Array.get(value, index)).toList();
        }
        return Stream.<Class<?>>iterate(value.getClass(), type -> type.getClassLoader() != null, Class::getSuperclass)
            .flatMap(type -> fields(type, value)).toList();
    }

    /** The values of the instance fields that a class declares or, without an object, of the static ones. */
    static Stream<Object> fields(Class<?> type, Object object) {
        return Stream.of(type.getDeclaredFields())
            .filter(field -> Modifier.isStatic(field.getModifiers()) == (object == null))
            .map(field -> {
                try {
                    field.setAccessible(true);
                    return field.get(object);
                } catch (IllegalAccessException failure) {
                    throw new IllegalStateException(failure);
                }
            });
    }

    static class Run {
        final Object subject;
        final List<Method> methods;
        final Map<Object, Integer> seen = new IdentityHashMap<>();

        Run(List<Call> history) throws Exception {
            Class<?> type = new URLClassLoader(new URL[] {classes.toUri().toURL()}).loadClass(name);
            subject = type.getConstructor().newInstance();
            methods = Stream.of(type.getMethods())
                .filter(method -> method.getDeclaringClass() != Object.class)
                .sorted(Comparator.comparing(Method::getName)).toList();
            for (Call call : history) perform(call);
        }

        List<Call> calls() {
            List<Call> calls = new ArrayList<>();
            for (int method = 0; method < methods.size(); method++) extend(method, List.of(), calls);
            return calls;
        }

        void extend(int method, List<Integer> choices, List<Call> calls) {
            Parameter[] parameters = methods.get(method).getParameters();
            if (choices.size() == parameters.length) {
                calls.add(new Call(method, choices));
                return;
            }
            for (int choice = 0; choice < bound(methods.get(method), parameters[choices.size()]).size(); choice++) {
                extend(method, Stream.concat(choices.stream(), Stream.of(choice)).toList(), calls);
            }
        }

        /** Gives the labels of the call and of its answer. */
        String[] perform(Call call) throws IllegalAccessException {
            Method method = methods.get(call.method);
            List<?> arguments = IntStream.range(0, call.choices.size())
                .mapToObj(i -> bound(method, method.getParameters()[i]).get(call.choices.get(i))).toList();
            String head = "(" + name + ", " + method.getName() + ", ", answer;
            try {
                method.setAccessible(true);
                Object result = method.invoke(subject, arguments.toArray());
                answer = "return" + head + (method.getReturnType() == void.class ? "void" : label(result));
            } catch (InvocationTargetException thrown) {
                answer = "throw" + head + thrown.getCause().getClass().getSimpleName();
            }
            return new String[] {"call" + head + label(arguments) + ")", answer + ")"};
        }

        String fingerprint() {
            return fingerprint(subject) + fingerprint(fields(subject.getClass(), null).toList());
        }

        String fingerprint(Object value) {
            if (value == null) return "null";
            Class<?> type = value.getClass();
            boolean isContainer = value instanceof Collection || value instanceof Map || type.isArray();
            if (type.getClassLoader() == null && !isContainer || value instanceof Enum) return "<" + value + ">";
            if (seen.putIfAbsent(value, seen.size()) != null) return "#" + seen.get(value);
            String kind = type.getName().replaceAll("\\$\\$Lambda.*", "");
            return kind + parts(value).stream().map(this::fingerprint).toList();
        }
    }
}
